/* IMSIs, telephone numbers and IMEIs: by where they stand, and from then on by their digits. */
#include "report/redact/scan.h"

enum {
    TAIL = 7, /* national and international forms of a number share at least these last digits */
    IMEI_DIGITS = 14,
    IMSI_DIGITS = 15,
    MOST_DIGITS = 32,
    MOST_GROUPS = 8,
};

/* Digits in groups, as in +1-555-0100 or 35209900-176148-0. */
typedef struct {
    char digits[MOST_DIGITS];
    size_t group_count;
    size_t unspaced_count;          /* the groups before the first space */
    size_t digit_ends[MOST_GROUPS]; /* for each group: the digits so far */
    size_t text_ends[MOST_GROUPS];  /* and the characters so far */
} Number;

typedef struct {
    Slice digits;
    const char *stand_in;
} Tail;

static Number read_number(Slice text)
{
    Number number = {0};
    size_t at = 0, count = 0;
    bool spaced = false;
    while (number.group_count < MOST_GROUPS && count < MOST_DIGITS &&
           ascii_is_digit(char_at(text, at))) {
        for (; ascii_is_digit(char_at(text, at)); at++)
            if (count < MOST_DIGITS)
                number.digits[count++] = text.ptr[at];
        number.digit_ends[number.group_count] = count;
        number.text_ends[number.group_count++] = at;
        number.unspaced_count += !spaced;
        for (int i = 0; i < 2 && is_one_of(char_at(text, at), "-.() "); i++)
            spaced |= text.ptr[at++] == ' ';
    }
    return number;
}

static Slice digits_of(const Number *number, size_t groups)
{
    return slice_make(number->digits, number->digit_ends[groups - 1]);
}

static Slice tail_of(Slice digits)
{
    return slice_skip(digits, digits.len - TAIL);
}

static bool is_other_form(Slice a, Slice b)
{
    return a.len < b.len ? slice_ends_with_nocase(b, slice_without_leading_zeros(a))
                         : slice_ends_with_nocase(a, slice_without_leading_zeros(b));
}

static const char *remember(Redactor *redactor, Slice digits, Kind kind)
{
    const char *stand_in = table_get(&redactor->numbers, digits);
    if (stand_in)
        return stand_in;
    digits = arena_copy(&redactor->arena, digits);
    Tail *tail = table_get(&redactor->number_tails, tail_of(digits));
    /* Labs often give a SIM the last digits of its IMSI as its number; the two stay apart. */
    bool same = tail && kind == KIND_MSISDN && tail->digits.len < IMSI_DIGITS &&
                is_other_form(digits, tail->digits);
    stand_in = same ? tail->stand_in : stand_in_new(redactor, kind);
    table_put(&redactor->numbers, digits, (void *)stand_in);
    if (!tail || (kind == KIND_MSISDN && tail->digits.len >= IMSI_DIGITS)) {
        tail = ARENA_NEW(&redactor->arena, Tail);
        *tail = (Tail){digits, stand_in};
        table_put(&redactor->number_tails, tail_of(digits), tail);
    }
    return stand_in;
}

static Kind kind_of_user(Slice digits, bool international)
{
    return !international && digits.len >= IMSI_DIGITS - 1 ? KIND_IMSI : KIND_MSISDN;
}

bool learn_number(Redactor *redactor, Slice user)
{
    bool international = char_at(user, 0) == '+';
    user = slice_skip(user, international);
    Number number = read_number(user);
    if (!number.group_count || number.text_ends[number.group_count - 1] != user.len)
        return false;
    Slice digits = digits_of(&number, number.group_count);
    if (digits.len >= TAIL)
        remember(redactor, digits, kind_of_user(digits, international));
    return digits.len >= TAIL;
}

static Match match_imei(const Scan *scan, const Number *number)
{
    size_t groups = number->unspaced_count < 3 ? number->unspaced_count : 3;
    bool has_form = groups >= 2 && number->digit_ends[0] == 8 && char_at(scan->rest, 8) == '-' &&
                    number->digit_ends[1] == IMEI_DIGITS;
    if (has_form && number->digit_ends[groups - 1] > IMEI_DIGITS + 2)
        groups = 2;
    Slice digits = digits_of(number, groups);
    if (digits.len < IMEI_DIGITS || !(slice_ends_with_nocase(scan->before, SLICE("imei:")) ||
                                      (has_form && number->digit_ends[groups - 1] > IMEI_DIGITS)))
        return (Match){0};
    return (Match){number->text_ends[groups - 1],
                   remember(scan->redactor, slice_take(digits, IMEI_DIGITS), KIND_IMEI)};
}

static Match match_user_part(const Scan *scan, const Number *number)
{
    Slice before = scan->before, digits = digits_of(number, number->unspaced_count);
    size_t length = number->text_ends[number->unspaced_count - 1];
    char next = char_at(scan->rest, length);
    if (digits.len < TAIL || ascii_is_letter(next))
        return (Match){0};
    bool international =
        slice_ends_with_nocase(before, SLICE("+")) || slice_ends_with_nocase(before, SLICE("%2B"));
    bool is_user = international || slice_ends_with_nocase(before, SLICE("tel:")) ||
                   slice_ends_with_nocase(before, SLICE("sip:")) ||
                   slice_ends_with_nocase(before, SLICE("sips:")) ||
                   slice_ends_with_nocase(before, SLICE("username=\"")) ||
                   (next == '@' && length == IMSI_DIGITS && !ascii_is_letter(char_before(scan, 1)));
    if (!is_user)
        return (Match){0};
    return (Match){length, remember(scan->redactor, digits, kind_of_user(digits, international))};
}

static Match match_known(const Scan *scan, const Number *number)
{
    for (size_t groups = number->group_count; groups > 0; groups--) {
        Slice digits = digits_of(number, groups);
        if (digits.len < TAIL)
            break;
        const Table *numbers = &scan->redactor->numbers;
        const char *stand_in = table_get(numbers, digits);
        /* An IMEI may be followed by its check digit or software version. */
        if (!stand_in && digits.len > IMEI_DIGITS && digits.len <= IMEI_DIGITS + 2)
            stand_in = table_get(numbers, slice_take(digits, IMEI_DIGITS));
        const Tail *tail = table_get(&scan->redactor->number_tails, tail_of(digits));
        if (!stand_in && tail && is_other_form(digits, tail->digits) && groups > 1 &&
            digits.len <= tail->digits.len)
            stand_in = tail->stand_in;
        if (stand_in)
            return (Match){number->text_ends[groups - 1], stand_in};
    }
    return (Match){0};
}

static bool holds_known_tail(const Redactor *redactor, Slice digits)
{
    for (; digits.len >= TAIL; digits.len--)
        if (table_get(&redactor->number_tails, tail_of(digits)))
            return true;
    return false;
}

Match match_number(const Scan *scan)
{
    static Match (*const matchers[])(const Scan *, const Number *) = {match_imei, match_user_part,
                                                                      match_known};
    Number number = read_number(scan->rest);
    for (size_t i = 0; i < COUNT_OF(matchers); i++) {
        Match match = matchers[i](scan, &number);
        if (match.length)
            return match;
    }
    Slice digits = digits_of(&number, 1);
    if (scan->learning || (digits.len < IMSI_DIGITS && !holds_known_tail(scan->redactor, digits)))
        return (Match){number.text_ends[0], NULL};
    const Tail *tail = table_get(&scan->redactor->number_tails, tail_of(digits));
    if (tail && is_other_form(digits, tail->digits))
        return (Match){number.text_ends[0], tail->stand_in};
    return (Match){number.text_ends[0],
                   stand_in_for(scan->redactor, &scan->redactor->numbers, digits, KIND_NUMBER)};
}
