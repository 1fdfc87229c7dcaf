#include "base/delta.h"
#include "tests/support/support.h"

enum { LONGEST = 1500 };

static size_t round_trip(Slice text, Slice model)
{
    char delta[3 * LONGEST], back[LONGEST];
    size_t size = delta_write(text, model, delta);
    cr_assert_leq(size, delta_bound(text.len));
    delta_read(delta, model, back, text.len);
    cr_assert(slice_equal(slice_make(back, text.len), text));
    return size;
}

Test(delta, is_short_where_only_numbers_differ)
{
    Slice model = SLICE("ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1000;prot=esp;mod=trans;port-s=6000");
    Slice text = SLICE("ipsec-3gpp;alg=hmac-sha-1-96;spi-c=987654;prot=esp;mod=trans;port-s=6000");
    cr_assert_leq(round_trip(text, model), 16);
}

Test(delta, gives_back_any_text)
{
    Random random = {9};
    char model[LONGEST], text[LONGEST];
    for (int round = 0; round < 2000; round++) {
        size_t model_size = random_below(&random, LONGEST), size = random_below(&random, LONGEST);
        size_t rarity = 1 + random_below(&random, 400), shift = 0;
        for (size_t i = 0; i < LONGEST; i++)
            model[i] = "ab1;\0\xff"[random_below(&random, 6)];
        for (size_t i = 0; i < size; i++) {
            shift += random_below(&random, rarity) == 0 ? random_below(&random, 20) : 0;
            text[i] = model[(i + shift) % LONGEST];
        }
        round_trip(slice_make(text, size), slice_make(model, model_size));
    }
}
