/*
 * Pivots are on the diagonal, in Markowitz's order: next is the one that can fill in the fewest
 * entries. So a chain, a tree or a hub with spokes fills in nothing, however it is numbered.
 */
#include "integrate/sparsity.h"

/* The counts are of a state's entries off the diagonal, in what is left of the matrix. */
typedef struct candidate {
    size_t in_row, in_column;
    bool is_done;
} candidate;

static size_t cheapest(const candidate *states, size_t size)
{
    size_t best = 0, least = SIZE_MAX;
    for (size_t i = 0; i < size; i++) {
        if (!states[i].is_done && states[i].in_row * states[i].in_column < least) {
            least = states[i].in_row * states[i].in_column;
            best = i;
        }
    }
    return best;
}

static void eliminate(bool *is_entry, candidate *states, size_t size, size_t pivot)
{
    const bool *pivot_row = is_entry + pivot * size;
    states[pivot].is_done = true;
    for (size_t i = 0; i < size; i++) {
        bool *row = is_entry + i * size;
        states[i].in_column -= pivot_row[i] && !states[i].is_done;
        if (states[i].is_done || !row[pivot])
            continue;
        states[i].in_row--;
        for (size_t j = 0; j < size; j++) {
            if (pivot_row[j] && !row[j] && !states[j].is_done) {
                row[j] = true;
                states[i].in_row++;
                states[j].in_column++;
            }
        }
    }
}

static void choose_order(bool *is_entry, candidate *states, size_t size, fdi_sparsity *sparsity)
{
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++) {
            states[i].in_row += i != j && is_entry[i * size + j];
            states[j].in_column += i != j && is_entry[i * size + j];
        }
        is_entry[i * size + i] = true;
    }
    for (uint32_t rank = 0; rank < size; rank++) {
        size_t pivot = cheapest(states, size);
        sparsity->rows[rank].state = (uint32_t)pivot;
        sparsity->ranks[pivot] = rank;
        sparsity->entry_count += 1 + states[pivot].in_row + states[pivot].in_column;
        sparsity->product_count += (1 + states[pivot].in_row) * states[pivot].in_column;
        eliminate(is_entry, states, size, pivot);
    }
}

static void list_entries(const bool *is_entry, size_t size, fdi_sparsity *sparsity)
{
    uint32_t count = 0;
    for (fdi_sparse_row *row = sparsity->rows; row < sparsity->rows + size; row++) {
        row->first = count;
        for (size_t rank = 0; rank < size; rank++) {
            uint32_t column = sparsity->rows[rank].state;
            if (column == row->state)
                row->diagonal = count;
            if (is_entry[row->state * size + column])
                sparsity->columns[count++] = column;
        }
        row->end = count;
    }
}

fdde_status fdi_sparsity_analyse(bool *is_entry, size_t size, fdi_arena *arena,
                                 fdi_sparsity *sparsity)
{
    *sparsity = (fdi_sparsity){.rows = fdi_arena_allocate(arena, size, sizeof *sparsity->rows),
                               .ranks = fdi_arena_allocate(arena, size, sizeof *sparsity->ranks)};
    candidate *states = fdi_arena_allocate(arena, size, sizeof *states);
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    choose_order(is_entry, states, size, sparsity);
    sparsity->columns = fdi_arena_allocate(arena, sparsity->entry_count, sizeof(uint32_t));
    if (!sparsity->columns)
        return FDDE_ERROR_MEMORY;
    list_entries(is_entry, size, sparsity);
    return FDDE_OK;
}
