#include "wireshark/fields.h"

Fields fields = {
#define X(id, ...) .id = -1,
    FIELDS(X)
#undef X
};

Experts experts = {
#define X(id, ...) .id = EI_INIT,
    EXPERTS(X)
#undef X
};

Subtrees subtrees = {-1, -1, -1, -1, -1};

static hf_register_info field_table[] = {
#define X(id, name, label, type, display, description)                                             \
    {&fields.id, {label, "imscheck." name, type, display, NULL, 0, description, HFILL}},
    FIELDS(X)
#undef X
};

static ei_register_info expert_table[] = {
#define X(id, group, level, summary)                                                               \
    {&experts.id, {"imscheck.expert." #id, group, level, summary, EXPFILL}},
    EXPERTS(X)
#undef X
};

void fields_register(int protocol)
{
    static int *subtree_table[] = {&subtrees.protocol, &subtrees.step, &subtrees.finding,
                                   &subtrees.diagnosis, &subtrees.notice};
    proto_register_field_array(protocol, field_table, array_length(field_table));
    proto_register_subtree_array(subtree_table, array_length(subtree_table));
    expert_register_field_array(expert_register_protocol(protocol), expert_table,
                                array_length(expert_table));
}
