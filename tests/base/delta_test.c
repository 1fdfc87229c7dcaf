#include "base/delta.h"
#include "tests/support/support.h"

enum { LONGEST = 5000 };

static DeltaModels models;

static void free_models(void)
{
    delta_models_free(&models);
}

TestSuite(delta, .fini = free_models);

static size_t round_trip(DeltaModels *with, uint8_t kind, Slice text)
{
    char delta[2 * LONGEST], back[LONGEST];
    const char *end = delta_write(with, kind, text, delta), *at = delta;
    cr_assert_leq((size_t)(end - delta), delta_bound(1, text.len));
    DeltaText read = delta_read(with, &at, back);
    cr_assert(at == end && read.kind == kind && slice_equal(slice_make(back, read.length), text));
    return (size_t)(end - delta);
}

Test(delta, is_short_where_only_numbers_differ)
{
    round_trip(&models, 1, SLICE("ipsec-3gpp;alg=hmac-sha-1-96;spi-c=100000;prot=esp;port-s=6000"));
    Slice text = SLICE("ipsec-3gpp;alg=hmac-sha-1-96;spi-c=987654;prot=esp;port-s=6000");
    cr_assert_leq(round_trip(&models, 1, text), 18);
}

Test(delta, tells_two_makes_of_one_length_apart)
{
    char makes[2][200];
    memset(makes[0], 'a', sizeof makes[0]);
    memset(makes[1], 'b', sizeof makes[1]);
    for (int i = 0; i < 10; i++) {
        makes[i % 2][100] = (char)i;
        cr_assert_leq(round_trip(&models, 1, slice_make(makes[i % 2], sizeof makes[0])), 16);
    }
}

Test(delta, gives_back_any_text_and_bounds_its_models)
{
    Random random = {9};
    char text[LONGEST] = {0};
    for (int round = 0; round < 6000; round++) {
        size_t size = random_below(&random, round % 2 ? 140 : LONGEST);
        for (size_t changes = random_below(&random, size / 4 + 1); changes > 0; changes--)
            text[random_below(&random, size)] = (char)random_below(&random, 256);
        uint8_t kind = (uint8_t)random_below(&random, 3);
        round_trip(round % 10 ? &models : NULL, kind, slice_make(text, size));
    }
    cr_assert(models.bytes > DELTA_MODEL_BYTES - LONGEST && models.bytes <= DELTA_MODEL_BYTES);
}
