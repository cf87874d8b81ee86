/* Statements as they were written, before any name has a meaning. */
#ifndef FDI_MODEL_TEXT_SYNTAX_H
#define FDI_MODEL_TEXT_SYNTAX_H

#include "model/operation.h"
#include "model/text/span.h"

#include <stdint.h>

typedef struct fdde_number fdde_number;

enum {
    FDI_MAX_SUBSCRIPTS = FDI_MAX_NAME_LENGTH / 2 /* more would make too long a name */
};

typedef struct fdi_text_place {
    const char *origin;    /* NULL, or which of several texts it is in */
    uint32_t line, column; /* 0 for what a call added */
} fdi_text_place;

typedef enum fdi_item_kind {
    FDI_ITEM_NUMBER,     /* value */
    FDI_ITEM_NAME,       /* name */
    FDI_ITEM_CALL,       /* name(...), on `count` operands */
    FDI_ITEM_INDEX,      /* name[...] */
    FDI_ITEM_DERIVATIVE, /* name'(...) */
    FDI_ITEM_OPERATOR,   /* op, on `count` operands */
    FDI_ITEM_AND,
    FDI_ITEM_OR,
    FDI_ITEM_NOT,

    /* On two bounds. The next `index` items, the last an END, are a body that may use `name`. */
    FDI_ITEM_SUM,
    FDI_ITEM_INTEGRAL,
    FDI_ITEM_END,

    FDI_ITEM_FUZZY, /* number; or if that is NULL, what `name`, which ends with NUL, spells */

    /* These come from calls, not from text. */
    FDI_ITEM_STATEMENT,      /* the value of statement `index` */
    FDI_ITEM_LAST_STATEMENT, /* the value of the last, which is the call of the callback */
    FDI_ITEM_CALLBACK,       /* the call of function `index`, on `count` operands */
    FDI_ITEM_RESULT          /* output `index` of the call that is its operand */
} fdi_item_kind;

typedef struct fdi_item {
    fdi_item_kind kind;
    fdi_op op;
    uint32_t count, index;
    uint8_t subscript_count; /* name{...}: so many operands come before the other `count` */
    bool is_variable;        /* a range or a function around it has a variable of this name */
    bool is_uniform;         /* the bounds use no such variable */
    bool may_be_not;         /* see parse_negation */
    bool is_reversed;        /* a > b, which is b < a */
    bool keeps_operand;      /* the first comparison of a < b < c leaves b for the second */
    bool has_tight_comma;    /* a call holds "1,5", which may be meant as a decimal comma */
    bool has_loose_comma;    /* and it holds a comma followed by a space */
    fdi_text_place place;
    fdi_span name, text; /* `text` goes on to the closing bracket */
    double value;
    const fdde_number *number;
} fdi_item;

/* In postfix order, so that reading it needs no recursion however long it is. */
typedef struct fdi_expression {
    const fdi_item *items;
    size_t count;
    fdi_span text;
    fdi_text_place place;
} fdi_expression;

/* `variable in first..last` after `for`. In braces it has no variable, and may have no `last`. */
typedef struct fdi_range {
    fdi_span variable;
    fdi_expression first, last;
    bool is_uniform; /* the bounds use no variable of an earlier range */
} fdi_range;

typedef enum fdi_statement_kind {
    FDI_DEFINITION,      /* name = value */
    FDI_DERIVATIVE,      /* name' = value */
    FDI_INITIAL,         /* name(when) = value */
    FDI_RECURRENCE,      /* name[when] = value, with n in `when` */
    FDI_INDEXED_INITIAL, /* name[when] = value */
    FDI_HISTORY,         /* history name = value */
    FDI_NOISE,           /* noise name = value */
    FDI_FUNCTION,        /* name(arguments) = value; with one argument, it may be an FDI_INITIAL */

    /* These have parts after a ':'. */
    FDI_AT,           /* at list[0], list[1], ... */
    FDI_EVERY,        /* at list[0] every list[1] until list[2], which may be missing */
    FDI_WHEN,         /* when list[0] */
    FDI_JUMP,         /* name = value, as a part of those */
    FDI_SHARED_NOISE, /* noise name */
    FDI_NOISE_TERM,   /* name = value, as a part of that */

    /* These come from calls, not from text. */
    FDI_PARAMETER,        /* a definition that the callback receives */
    FDI_CALLBACK_STATE,   /* an equation whose value the callback gives */
    FDI_CALLBACK_INITIAL, /* its value at the start time */
    FDI_TERM,             /* a value without a name, which the callback receives */
    FDI_CALLBACK,         /* the call of the callback */
    FDI_BINDING           /* `name` stands for an output of a function */
} fdi_statement_kind;

typedef struct fdi_statement {
    const struct fdi_statement *previous;
    uint32_t number;
    fdi_statement_kind kind;
    fdi_text_place place;
    fdi_span name;
    fdi_span text;     /* as written, without any `for` before it or parts after it */
    const char *start; /* of the text, with any `for` */
    const char *file;  /* of a rule system that is bound, or NULL */
    fdi_expression when, value;
    const fdi_range *loops, *subscripts;
    const fdi_span *arguments;
    const fdi_expression *list; /* also in place of the value, if subscripts have ranges */
    const struct fdi_statement *parts;
    uint32_t loop_count, subscript_count, argument_count, list_count, part_count;
    uint32_t function, output;
} fdi_statement;

/* Puts the place before the latest message. */
void fdi_blame_place(fdi_text_place place);

fdde_status fdi_refuse_long_name(fdi_text_place place);

#define FDI_FAIL_AT(place, status, ...) \
    (fdi_set_message(__VA_ARGS__), fdi_blame_place(place), (status))
#define FDI_MISTAKE(place, ...) FDI_FAIL_AT(place, FDDE_ERROR_PARSE, __VA_ARGS__)

#endif
