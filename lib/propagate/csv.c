/* A solution's bands as CSV. */
#include "base/decimal.h"
#include "base/write.h"
#include "propagate/solution.h"

#include <string.h>

/* A leading apostrophe keeps a spreadsheet from running a name as a formula. */
static void write_heading(FILE *stream, const char *name, const char *suffix)
{
    bool is_formula = name[0] != '\0' && strchr("=+-@ \t\r\n", name[0]);
    bool needs_quotes = is_formula || strpbrk(name, ",;\"\t\r\n");
    fputs(is_formula ? ",\"'" : needs_quotes ? ",\"" : ",", stream);
    for (; *name; name++) {
        if (*name == '"')
            fputc('"', stream);
        fputc(*name, stream);
    }
    fprintf(stream, "%s%s", suffix, needs_quotes ? "\"" : "");
}

static void write_table(FILE *stream, const void *context)
{
    const fdde_solution *solution = context;
    const fdi_solution_layout *layout = &solution->layout;
    fputs("t,alpha", stream);
    for (size_t quantity = 0; quantity < layout->quantity_count; quantity++) {
        write_heading(stream, layout->quantities[quantity], "_low");
        write_heading(stream, layout->quantities[quantity], "_high");
    }
    fputc('\n', stream);
    for (size_t time = 0; time < layout->time_count && !ferror(stream); time++) {
        fdi_decimal when = fdi_decimal_of(layout->times[time]);
        for (size_t level = 0; level < layout->level_count; level++) {
            fprintf(stream, "%s,%s", when.text, fdi_decimal_of(layout->levels[level]).text);
            for (size_t quantity = 0; quantity < layout->quantity_count; quantity++) {
                fdi_cuts cuts = fdi_ranges_cuts(&solution->ranges, layout->levels,
                                                time * layout->quantity_count + quantity);
                fprintf(stream, ",%s,%s", fdi_decimal_of(cuts.lows[level * cuts.stride]).text,
                        fdi_decimal_of(cuts.highs[level * cuts.stride]).text);
            }
            fputc('\n', stream);
        }
    }
}

fdde_status fdde_solution_write_csv(const fdde_solution *solution, const char *path)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(solution);
    FDI_REQUIRE(path);
    return fdi_replace_file(path, write_table, solution);
}
