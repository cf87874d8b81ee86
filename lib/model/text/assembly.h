/*
 * Turns a recipe's statements into a model's graph. The work is shared by:
 *
 *   expand.c      an entry for each statement, or for each name that an array gives it
 *   scope.c       which entry each name stands for
 *   nodes.c       adding nodes, and what is known of their values
 *   resolve.c     reading expressions, and the definitions that they need first
 *   reference.c   what a name in an expression means
 *   variables.c   the variables of ranges and functions; sums and integrals
 *   functions.c   the functions that the text defines
 *   builtins.c    the functions that it need not, and fuzzy numbers
 *   symbols.c     parameters, their replacements, and fuzzy inputs
 *   difference.c  difference equations, reduced to first order
 *   events.c      events and their jumps
 *   noise.c       Wiener processes and their terms
 *   assembly.c    the order of all this, and the other statements' own rules
 *
 * Arrays and functions are never written out as text. An expression is read again for each index
 * and each call, with other values for its variables.
 */
#ifndef FDI_MODEL_TEXT_ASSEMBLY_H
#define FDI_MODEL_TEXT_ASSEMBLY_H

#include "model/model.h"

/*
 * When an expression is read. In `x[n] = g * x[n-1]`, n is `shift` = 1 more than the model's time,
 * so a subexpression g that uses n has another node there than in `y[n+1] = g`. Likewise g(t - 5)
 * reads g at another `time`.
 */
typedef struct fdi_instant {
    int shift;
    fdi_ref time; /* FDI_NONE: the model's own */
} fdi_instant;

#define FDI_NOW ((fdi_instant){0, FDI_NONE})

/* An entry's value at one instant. */
typedef struct fdi_instance {
    const struct fdi_entry *entry;
    fdi_instant at;
    fdi_ref node; /* FDI_NONE until it has been read */
    bool is_being_read;
} fdi_instance;

/* What is known of a statement, of a part of one, or of one of its copies in an array. */
typedef struct fdi_entry {
    struct fdi_entry *next; /* in the order written */
    const fdi_statement *statement;
    const fdi_expression *value;
    fdi_span name; /* with its subscripts written out */
    fdi_statement_kind kind;
    uint32_t number, copy;  /* of the whole statement, and among the entries that it gives */
    uint32_t repeats;       /* how many entries share the value's text */
    const fdi_ref *indices; /* for the statement's loops */
    uint32_t index_count;

    fdi_instance present;
    bool has_other_instances;
    uint32_t open_count;       /* of instances that are being read */
    fdi_ref constant;          /* its node at every instant, if it does not change in time */
    uint32_t symbol;           /* or FDI_NONE */
    const fdi_item *called_by; /* one that reads it with brackets */

    const fdi_item *read_at_unclear_time_by;

    /* A function: how many items a call reads, at least. */
    size_t size;

    /* An initial value. */
    struct fdi_entry *next_initial;
    fdi_ref when;
    double time;

    /* An equation. Jumps and noise have a state too, and only noise has a process. */
    uint32_t state, process;
    struct fdi_entry *initials, *history, *noise;

    /* A difference equation keeps its state's values from `low` to `high` steps after now. */
    int low, high, lead, shift;
    struct fdi_entry **window; /* their initial values */
    uint32_t first_hidden;
    bool lowest_is_read;
} fdi_entry;

/* What is known of a node. */
typedef struct fdi_note {
    double value;         /* if it does not change in time */
    bool is_time_plus;    /* it is the time plus `value` */
    bool is_condition;    /* it is 0 or 1 */
    bool is_out_of_reach; /* it needs a value that a difference equation does not keep */
    bool sets_start, sets_index;
} fdi_note;

/* An expression that is being read. */
typedef struct fdi_assembly_frame {
    fdi_entry *entry;
    fdi_instance *instance; /* NULL unless this is the value of an entry that is no function */
    const fdi_item *call;   /* NULL unless it is the value of a function */
    const fdi_expression *expression;
    size_t position, first_variable;
    fdi_instant at;
    fdi_ref wanted_time; /* FDI_NONE, or when the value is to be read again afterwards */
    uint32_t next_fuzzy;
    double repeats; /* how often the text at `position` will be read, at least */
} fdi_assembly_frame;

/* An argument of a function, or the variable of a sum or an integral. */
typedef struct fdi_local {
    fdi_span name;
    fdi_ref node;
    const fdi_item *head; /* NULL for an argument */
    fdi_ref first, last;
    double outer_repeats;
} fdi_local;

/* A list that can be searched by a hash. */
typedef struct fdi_table {
    void **items;
    size_t capacity;
    fdi_index index;
} fdi_table;

typedef struct fdi_assembly {
    fdde_model *model;
    fdi_arena scratch;
    fdi_entry *entries;    /* the first of all */
    fdi_entry **by_number; /* the first of each statement */
    size_t entry_count;
    fdi_table names, instances, replacements, literals;
    const fdi_entry *current; /* whose indices a failure names, if no expression is being read */
    bool is_expanded, has_start_time;
    bool may_wait, is_waiting; /* for a name that an array may yet give */

    fdi_note *notes;
    size_t note_count, note_capacity, delay_count, symbol_capacity, input_capacity;
    fdi_assembly_frame *frames;
    size_t frame_count, frame_capacity;
    fdi_local *variables;
    size_t variable_count, variable_capacity;
    fdi_ref *stack;
    size_t stack_count, stack_capacity, items_read;
} fdi_assembly;

/* What an item means: a node, or else the value of an entry, which may be yet to read. */
typedef struct fdi_meaning {
    fdi_ref node;
    fdi_entry *entry;
    fdi_instant at;
} fdi_meaning;

/* Fills a model from its recipe and replacements. After a failure it can only be freed. */
fdde_status fdi_assemble(fdde_model *model);

typedef fdde_status (*fdi_entry_step)(fdi_assembly *assembly, fdi_entry *entry);
fdde_status fdi_for_each_entry(fdi_assembly *assembly, fdi_entry_step step);
size_t fdi_count_entries(const fdi_assembly *assembly, fdi_statement_kind kind);
fdde_status fdi_table_add(fdi_table *table, size_t hash, void *item);

static inline bool fdi_entry_is_equation(const fdi_entry *entry)
{
    fdi_statement_kind kind = entry->kind;
    return kind == FDI_DERIVATIVE || kind == FDI_RECURRENCE || kind == FDI_CALLBACK_STATE;
}

static inline bool fdi_entry_is_initial(const fdi_entry *entry)
{
    fdi_statement_kind kind = entry->kind;
    return kind == FDI_INITIAL || kind == FDI_INDEXED_INITIAL || kind == FDI_CALLBACK_INITIAL;
}

static inline bool fdi_entry_is_definition(const fdi_entry *entry)
{
    return entry->kind == FDI_DEFINITION || entry->kind == FDI_PARAMETER;
}

/* expand.c */
fdde_status fdi_expand(fdi_assembly *assembly);

typedef struct fdi_written_name {
    char text[4 * FDI_MAX_NAME_LENGTH + 32];
} fdi_written_name;

/* Changes `name` from "c" to "c1_2", whose text is then in `room`. */
fdde_status fdi_name_add_subscripts(fdi_span *name, const double *indices, size_t count,
                                    fdi_text_place place, fdi_written_name *room);

/* scope.c */
fdde_status fdi_scope_declare(fdi_assembly *assembly, fdi_entry *entry);
fdde_status fdi_scope_join_states(fdi_assembly *assembly);
fdi_entry *fdi_scope_find(const fdi_assembly *assembly, fdi_span name);
fdde_status fdi_scope_refuse_twice(const fdi_entry *first, const fdi_entry *second,
                                   const char *what);
fdde_status fdi_scope_refuse_unknown(fdi_assembly *assembly, const fdi_item *item);

/* nodes.c. As with the graph, a failure stays in its `status`, and the node is then FDI_NONE. */
fdi_ref fdi_node_add(fdi_assembly *assembly, fdi_op op, uint32_t index, fdi_ref a, fdi_ref b,
                     fdi_ref c);
fdi_ref fdi_node_constant(fdi_assembly *assembly, double value);
fdi_ref fdi_node_leaf(fdi_assembly *assembly, fdi_op op, uint32_t index);
fdi_ref fdi_node_binary(fdi_assembly *assembly, fdi_op op, fdi_ref a, fdi_ref b);
fdi_ref fdi_node_call(fdi_assembly *assembly, uint32_t function, const fdi_ref *arguments,
                      size_t count);
fdi_ref fdi_node_logic(fdi_assembly *assembly, fdi_item_kind kind, const fdi_ref *operands);

static inline bool fdi_node_uses(const fdi_assembly *assembly, fdi_ref node, unsigned what)
{
    return (assembly->model->graph.nodes[node].uses & what) != 0;
}

/* Fails unless a node is constant and finite. `forbidden` is FDI_USES_FUZZY or 0. */
fdde_status fdi_node_require_constant(const fdi_assembly *assembly, fdi_ref node,
                                      unsigned forbidden, fdi_text_place place, const char *what);
fdde_status fdi_check_whole(double value, fdi_text_place place, const char *what);

/* The value of an index or a bound. Members cannot vary what it depends on. */
fdde_status fdi_node_read_whole(fdi_assembly *assembly, fdi_ref node, fdi_text_place place,
                                const char *what, double *value);

/* resolve.c */
fdde_status fdi_resolve_value(fdi_assembly *assembly, fdi_entry *entry, int shift, fdi_ref *node);

/* Another expression of the entry's statement than its value. */
fdde_status fdi_resolve_other(fdi_assembly *assembly, fdi_entry *entry,
                              const fdi_expression *expression, fdi_ref *node);

/* Forgets the reading that a failure broke off. */
void fdi_resolve_abandon(fdi_assembly *assembly);
fdde_status fdi_resolve_push(fdi_assembly *assembly, fdi_ref node);
fdde_status fdi_resolve_count(fdi_assembly *assembly, size_t items);

/* Fails if so many items could not be read. */
fdde_status fdi_resolve_foresee(double items, fdi_text_place place);
fdde_status fdi_resolve_refuse_cycle(const fdi_assembly *assembly, size_t first_frame);

/* reference.c: for items of the kinds NAME, CALL, INDEX and DERIVATIVE. */
fdde_status fdi_reference_read(fdi_assembly *assembly, fdi_assembly_frame *frame,
                               const fdi_item *item, const fdi_ref *operands, fdi_meaning *meaning);
fdde_status fdi_refuse_state_in_range(fdi_text_place place);
fdde_status fdi_refuse_unclear_time(fdi_span name, fdi_text_place place);
fdde_status fdi_refuse_brackets(fdi_span name, fdi_text_place place);
bool fdi_reference_is_known(const fdi_assembly *assembly, const fdi_item *item);

/* variables.c */
fdde_status fdi_local_add(fdi_assembly *assembly, fdi_local variable);
fdde_status fdi_local_check_name(const fdi_assembly *assembly, fdi_span name, fdi_text_place place);

/* `node` stays as it is if the frame has no such variable. */
fdde_status fdi_local_read(const fdi_assembly *assembly, const fdi_assembly_frame *frame,
                           const fdi_item *item, fdi_ref *node);
fdde_status fdi_body_begin(fdi_assembly *assembly, fdi_assembly_frame *frame, const fdi_item *head,
                           const fdi_ref *bounds);
fdde_status fdi_body_end(fdi_assembly *assembly, fdi_assembly_frame *frame);

/* Writes " (i = 1, j = 2)" for what is being read, or nothing. */
void fdi_describe_indices(const fdi_assembly *assembly, char *text, size_t size);

/* `text`, `gap` and the indices, kept with the model; NULL if memory runs out. */
const char *fdi_text_with_indices(fdi_assembly *assembly, fdi_span text, const char *gap);
fdde_status fdi_excerpt_make(fdi_assembly *assembly, fdi_text_place place, fdi_span text,
                             fdi_excerpt *excerpt);

/* functions.c */
fdde_status fdi_function_check(fdi_assembly *assembly, fdi_entry *entry);
fdde_status fdi_function_prepare_call(fdi_assembly *assembly, fdi_entry *function,
                                      const fdi_item *item, const fdi_ref *operands);

/* builtins.c */
typedef struct fdi_builtin fdi_builtin;
const fdi_builtin *fdi_builtin_find(fdi_span name);
void fdi_builtin_suggest(fdi_suggestion *suggestion);
fdde_status fdi_item_check_arity(const fdi_item *item, size_t arity);
fdde_status fdi_builtin_call(fdi_assembly *assembly, fdi_assembly_frame *frame,
                             const fdi_builtin *builtin, const fdi_item *item,
                             const fdi_ref *operands, fdi_ref *node);
fdde_status fdi_given_number_read(fdi_assembly *assembly, fdi_assembly_frame *frame,
                                  const fdi_item *item, fdi_ref *node);

/* symbols.c */
fdde_status fdi_replacements_list(fdi_assembly *assembly);
const fdi_expression *fdi_entry_value(const fdi_assembly *assembly, const fdi_entry *entry);

/* Wraps `node` in the entry's NAMED node. */
fdde_status fdi_symbol_add(fdi_assembly *assembly, fdi_entry *entry, fdi_role role, fdi_ref *node);

/* The input of the frame's next fuzzy number. It has no `number` yet if this is its first reading.
 */
fdde_status fdi_input_claim(fdi_assembly *assembly, fdi_assembly_frame *frame, const fdi_item *item,
                            const fdi_ref *operands, uint32_t *index);

/* Reads the definitions that nothing has used, and puts all in order. No node may be added later.
 */
fdde_status fdi_symbols_finish(fdi_assembly *assembly);

/* difference.c */
fdde_status fdi_difference_lay_out(fdi_assembly *assembly);
fdde_status fdi_difference_read_offset(fdi_assembly *assembly, fdi_ref index, fdi_text_place place,
                                       int *offset);
fdde_status fdi_difference_read(fdi_assembly *assembly, fdi_entry *state, const fdi_item *item,
                                fdi_ref index, fdi_meaning *meaning);
fdde_status fdi_difference_fill(fdi_assembly *assembly, fdi_entry *equation);
fdde_status fdi_difference_check_surplus(const fdi_assembly *assembly);

/* events.c and noise.c */
fdde_status fdi_events_read(fdi_assembly *assembly);
fdde_status fdi_noise_read(fdi_assembly *assembly);

#endif
