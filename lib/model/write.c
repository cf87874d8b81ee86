/* Model text that gives a model back: the texts that it came from, with the replaced values. */
#include "base/write.h"
#include "base/decimal.h"
#include "base/utf8.h"
#include "fuzzy/number.h"
#include "model/model.h"
#include "model/rule_binding.h"
#include "model/size_limits.h"

#include <math.h>

/* A value that no text holds yet. */
typedef struct change {
    const fdi_symbol *symbol;
    const char *value;
} change;

/* Some of one statement's changes, or all of a model's, in the order written. */
typedef struct changes {
    const change *first, *end;
} changes;

typedef struct edition {
    const fdi_listed_text **texts; /* oldest first */
    size_t text_count;
    changes all;
} edition;

/* A statement under `for` that is being written as several. */
typedef struct splitter {
    FILE *stream;
    const fdi_statement *statement;
    bool has_begun;
} splitter;

static void put_between(FILE *stream, const char *from, const char *to)
{
    fwrite(from, 1, (size_t)(to - from), stream);
}

static const char *end_of(fdi_span span)
{
    return span.text + span.length;
}

/* Writes a statement, without its `for`, and with the new values in place of the old. */
static void put_edited(FILE *stream, const fdi_statement *statement, changes edits)
{
    const char *next = statement->text.text;
    for (const change *it = edits.first; it < edits.end; it++) {
        fdi_span old = it->symbol->replaced->value->text;
        put_between(stream, next, old.text);
        fputs(it->value, stream);
        next = end_of(old);
    }
    put_between(stream, next, end_of(statement->text));
}

/* NaN unless it is a plain number. */
static double literal_of(const fdi_expression *expression)
{
    bool is_plain = expression->count == 1 && expression->items->kind == FDI_ITEM_NUMBER;
    return is_plain ? expression->items->value : NAN;
}

static void begin_line(splitter *out)
{
    if (out->has_begun)
        fputc('\n', out->stream);
    out->has_begun = true;
}

/* NaN stands for the bound as it was written. */
static void put_bound(FILE *stream, const fdi_expression *written, double value)
{
    value = isnan(value) ? literal_of(written) : value;
    if (isnan(value))
        put_between(stream, written->text.text, end_of(written->text));
    else
        fputs(fdi_decimal_of(value).text, stream);
}

/* The loops before `depth` stand at `indices`, that one runs over a part, and the rest in full. */
static void put_loops(splitter *out, const double *indices, size_t depth, double first, double last)
{
    begin_line(out);
    for (size_t i = 0; i < out->statement->loop_count; i++) {
        const fdi_range *range = &out->statement->loops[i];
        fprintf(out->stream, "%s %.*s in ", i == 0 ? "for" : ",", FDI_SPAN(range->variable));
        put_bound(out->stream, &range->first, i < depth ? indices[i] : i == depth ? first : NAN);
        fputs("..", out->stream);
        put_bound(out->stream, &range->last, i < depth ? indices[i] : i == depth ? last : NAN);
    }
    fputs(": ", out->stream);
}

/* A part that is empty now stays if another size could fill it. */
static void put_unchanged(splitter *out, const double *indices, size_t depth, double first,
                          double last)
{
    const fdi_range *range = &out->statement->loops[depth];
    if ((isnan(first) ? literal_of(&range->first) : first) >
        (isnan(last) ? literal_of(&range->last) : last))
        return;
    put_loops(out, indices, depth, first, last);
    put_edited(out->stream, out->statement, (changes){0});
}

static bool uses_variable(const fdi_expression *expression)
{
    for (size_t i = 0; i < expression->count; i++)
        if (expression->items[i].is_variable)
            return true;
    return false;
}

/* The statement's copy for one value of each index. */
static void put_copy(splitter *out, changes edits)
{
    const fdi_statement *statement = out->statement;
    const fdi_symbol *symbol = edits.first->symbol;
    if (statement->list) {
        put_loops(out, symbol->replaced->indices, statement->loop_count, NAN, NAN);
        put_edited(out->stream, statement, edits);
        return;
    }
    begin_line(out);
    if (symbol->role == FDI_ROLE_INITIAL && !uses_variable(&statement->when))
        fprintf(out->stream, statement->kind == FDI_INDEXED_INITIAL ? "%.*s[%.*s]" : "%.*s(%.*s)",
                FDI_SPAN(symbol->key.name), FDI_SPAN(statement->when.text));
    else
        fputs(symbol->name, out->stream);
    fprintf(out->stream, " = %s", edits.first->value);
}

/* Cuts the ranges round each changed copy, which keeps the order of names and of fuzzy inputs. */
static void put_split(splitter *out, changes edits, size_t depth)
{
    if (depth == out->statement->loop_count) {
        put_copy(out, edits);
        return;
    }
    const double *indices = edits.first->symbol->replaced->indices;
    double next = NAN;
    for (changes same = {edits.first, edits.first}; same.end < edits.end; same.first = same.end) {
        double index = same.first->symbol->replaced->indices[depth];
        while (same.end < edits.end && same.end->symbol->replaced->indices[depth] == index)
            same.end++;
        put_unchanged(out, indices, depth, next, index - 1);
        put_split(out, same, depth + 1);
        next = index + 1;
    }
    put_unchanged(out, indices, depth, next, NAN);
}

static bool is_before(changes rest, size_t statement)
{
    return rest.first < rest.end && rest.first->symbol->statement->number < statement;
}

/* Those that a builder was given. */
static void put_parameters(FILE *stream, changes *rest, size_t end)
{
    for (; is_before(*rest, end); rest->first++)
        fprintf(stream, "%s = %s\n", rest->first->symbol->name, rest->first->value);
}

static void put_text(FILE *stream, const fdi_listed_text *text, changes *rest)
{
    const char *next = text->text;
    while (is_before(*rest, text->end_statement)) {
        const fdi_statement *statement = rest->first->symbol->statement;
        changes own = {rest->first, NULL};
        while (is_before(*rest, (size_t)statement->number + 1))
            own.end = ++rest->first;
        put_between(stream, next, statement->start);
        if (statement->loop_count > 0)
            put_split(&(splitter){stream, statement, false}, own, 0);
        else
            put_edited(stream, statement, own);
        next = end_of(statement->text);
    }
    fputs(next, stream);
}

static void put_edition(FILE *stream, const void *context)
{
    const edition *whole = context;
    changes rest = whole->all;
    for (size_t i = 0; i < whole->text_count; i++) {
        const fdi_listed_text *text = whole->texts[i];
        put_parameters(stream, &rest, text->first_statement);
        put_text(stream, text, &rest);
        bool has_more = i + 1 < whole->text_count || rest.first < rest.end;
        if (has_more && *text->text && text->text[strlen(text->text) - 1] != '\n')
            fputc('\n', stream);
    }
    put_parameters(stream, &rest, SIZE_MAX);
}

static const char *const SHAPES[] = {"triangular", "trapezoidal", "interval", "gaussian"};

/* A model may have its own `interval`, as between doses. Bit k is for SHAPES[k]. */
static unsigned find_hidden_shapes(const fdde_model *model)
{
    unsigned hidden = 0;
    for (const fdi_statement *it = model->recipe.statements; it; it = it->previous)
        for (size_t k = 0; k < FDI_COUNT(SHAPES); k++) {
            bool hides =
                it->subscript_count == 0 && it->name.length > 0 && fdi_span_is(it->name, SHAPES[k]);
            for (size_t i = 0; i < it->loop_count; i++)
                hides |= fdi_span_is(it->loops[i].variable, SHAPES[k]);
            hidden |= (unsigned)hides << k;
        }
    return hidden;
}

/* NULL if memory runs out. */
static const char *number_text(fdi_arena *arena, const fdde_number *number, bool as_pieces)
{
    size_t size = fdi_number_write(number, as_pieces, NULL, 0);
    char *text = fdi_arena_allocate(arena, size, 1);
    if (text)
        fdi_number_write(number, as_pieces, text, size);
    return text;
}

static const char *value_text(fdi_arena *arena, const fdde_model *model, const fdi_symbol *symbol,
                              unsigned hidden_shapes)
{
    const fdi_node *nodes = model->graph.nodes, *node = &nodes[nodes[symbol->node].operands[0]];
    if (node->op != FDI_OP_FUZZY) {
        fdi_decimal digits = fdi_decimal_of(symbol->value);
        return fdi_arena_text(arena, digits.text, strlen(digits.text));
    }
    const fdde_number *number = model->fuzzy_inputs[node->index].number;
    const char *text = number_text(arena, number, false);
    for (size_t k = 0; text && k < FDI_COUNT(SHAPES); k++)
        if (hidden_shapes >> k & 1 && strncmp(text, SHAPES[k], strlen(SHAPES[k])) == 0)
            return number_text(arena, number, true);
    return text;
}

/* A number that was replaced by itself keeps its spelling. */
static bool is_changed(const fdde_model *model, const fdi_symbol *symbol)
{
    if (symbol->statement->kind == FDI_PARAMETER)
        return true;
    return symbol->replaced &&
           (model->graph.nodes[symbol->node].uses & FDI_USES_FUZZY || signbit(symbol->value) ||
            literal_of(symbol->replaced->value) != symbol->value);
}

static int in_order_written(const void *a, const void *b)
{
    const fdi_symbol *left = ((const change *)a)->symbol, *right = ((const change *)b)->symbol;
    if (left->statement != right->statement)
        return left->statement->number < right->statement->number ? -1 : 1;
    if (left == right)
        return 0;
    return left->replaced->copy < right->replaced->copy ? -1 : 1;
}

static fdde_status prepare(fdi_arena *arena, const fdde_model *model, edition *whole)
{
    size_t text_count = model->recipe.text_count, count = 0;
    const fdi_listed_text **texts = fdi_arena_allocate(arena, text_count, sizeof(void *));
    change *list = fdi_arena_allocate(arena, model->symbol_count, sizeof *list);
    unsigned hidden_shapes = find_hidden_shapes(model);
    for (size_t i = 0; list && i < model->symbol_count; i++) {
        const fdi_symbol *symbol = &model->symbols[i];
        if (is_changed(model, symbol))
            list[count++] = (change){symbol, value_text(arena, model, symbol, hidden_shapes)};
    }
    if (!texts || !list || arena->failed)
        return FDDE_ERROR_MEMORY;
    qsort(list, count, sizeof *list, in_order_written);
    *whole = (edition){texts, text_count, {list, list + count}};
    for (const fdi_listed_text *it = model->recipe.texts; it; it = it->previous)
        texts[--text_count] = it;
    return FDDE_OK;
}

static fdde_status refuse_what_is_no_text(const fdde_model *model)
{
    for (const fdi_statement *it = model->recipe.statements; it; it = it->previous) {
        if (it->kind == FDI_CALLBACK_STATE)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "model text cannot hold the callback that gives the equation of '%.*s'",
                            FDI_SPAN(it->name));
        if (it->kind == FDI_BINDING && it->place.line == 0)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "model text cannot hold %s, which the model was given beside its text",
                            model->functions[it->function].name);
    }
    return FDDE_OK;
}

/* For free(), also after a failure. */
static fdde_status make_text(const fdde_model *model, char **text)
{
    FDI_TRY(refuse_what_is_no_text(model));
    FDI_AUTO(fdi_arena) arena = {0};
    edition whole = {0};
    FDI_TRY(prepare(&arena, model, &whole));
    FDI_TRY(fdi_write_to_memory(put_edition, &whole, text));
    fdi_utf8_mend(*text); /* a comment may hold any bytes */
    if (strlen(*text) > FDI_MAX_TEXT_SIZE)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the model's text would be longer than the %d bytes that can be read back",
                        FDI_MAX_TEXT_SIZE);
    return FDDE_OK;
}

static void put_string(FILE *stream, const void *text)
{
    fputs(text, stream);
}

fdde_status fdde_model_to_text(const fdde_model *model, char *text, size_t length, size_t *needed)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    if (length > 0 || !needed)
        FDI_REQUIRE(text);
    if (length > 0)
        text[0] = '\0';
    FDI_AUTO_FREE char *whole = NULL;
    FDI_TRY(make_text(model, &whole));
    return fdi_write_to_buffer(put_string, whole, text, length, needed);
}

fdde_status fdde_model_save(const fdde_model *model, const char *path)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(path);
    FDI_AUTO_FREE char *whole = NULL;
    FDI_TRY(make_text(model, &whole));
    FDI_TRY(fdi_check_rule_files(&model->recipe, model->functions, path));
    return fdi_replace_file(path, put_string, whole);
}
