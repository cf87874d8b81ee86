#include "model/size_limits.h"
#include "model/text/assembly.h"

static const size_t BEING_MEASURED = SIZE_MAX;

static fdde_status refuse_recursion(const fdi_item *call)
{
    return FDI_MISTAKE(call->place, "the function '%.*s' cannot call itself, even through others",
                       FDI_SPAN(call->name));
}

static fdde_status refuse_depth(const fdi_item *call)
{
    return FDI_FAIL_AT(call->place, FDDE_ERROR_LIMIT,
                       "calls of functions are nested more than %d deep", FDI_MAX_NESTING);
}

static fdi_entry *function_called_by(const fdi_assembly *assembly, const fdi_item *item)
{
    if (item->kind != FDI_ITEM_CALL || item->subscript_count > 0 || item->is_variable)
        return NULL;
    fdi_entry *entry = fdi_scope_find(assembly, item->name);
    return entry && entry->kind == FDI_FUNCTION ? entry : NULL;
}

/* Functions that each call the next twice grow so fast that they must be refused unread. */
static fdde_status measure(fdi_assembly *assembly, fdi_entry *function, size_t depth)
{
    const fdi_expression *body = function->value;
    size_t size = body->count;
    FDI_TRY(fdi_resolve_count(assembly, size));
    function->size = BEING_MEASURED;
    for (const fdi_item *item = body->items; item < body->items + body->count; item++) {
        fdi_entry *callee = function_called_by(assembly, item);
        if (!callee)
            continue;
        if (callee->size == BEING_MEASURED)
            return refuse_recursion(item);
        if (callee->size == 0)
            FDI_TRY(depth == FDI_MAX_NESTING ? refuse_depth(item)
                                             : measure(assembly, callee, depth + 1));
        size += callee->size;
        FDI_TRY(fdi_resolve_foresee((double)size, item->place));
    }
    function->size = size;
    return FDDE_OK;
}

/* A function that nothing calls is never read, but a slip in it should not wait for its first use.
 */
fdde_status fdi_function_check(fdi_assembly *assembly, fdi_entry *entry)
{
    if (entry->kind != FDI_FUNCTION)
        return FDDE_OK;
    if (entry->size == 0)
        FDI_TRY(measure(assembly, entry, 1));
    const fdi_expression *body = entry->value;
    for (const fdi_item *item = body->items; item < body->items + body->count; item++)
        if (item->kind >= FDI_ITEM_NAME && item->kind <= FDI_ITEM_DERIVATIVE &&
            item->subscript_count == 0 && !fdi_reference_is_known(assembly, item))
            return fdi_scope_refuse_unknown(assembly, item);
    return FDDE_OK;
}

fdde_status fdi_function_prepare_call(fdi_assembly *assembly, fdi_entry *function,
                                      const fdi_item *item, const fdi_ref *operands)
{
    const fdi_statement *statement = function->statement;
    FDI_TRY(fdi_item_check_arity(item, statement->argument_count));

    /* Measuring does not follow a name with subscripts. */
    const fdi_assembly_frame *top = &assembly->frames[assembly->frame_count - 1];
    for (const fdi_assembly_frame *frame = top; frame->call; frame--) {
        if (frame->entry == function)
            return refuse_recursion(item);
        if (top - frame + 1 == FDI_MAX_NESTING)
            return refuse_depth(item);
    }
    if (function->size == 0)
        FDI_TRY(measure(assembly, function, 1));
    FDI_TRY(fdi_resolve_foresee(top->repeats * (double)function->size, item->place));
    for (size_t i = 0; i < item->count; i++)
        FDI_TRY(fdi_local_add(assembly,
                              (fdi_local){.name = statement->arguments[i], .node = operands[i]}));
    return FDDE_OK;
}
