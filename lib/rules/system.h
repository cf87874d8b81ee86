/* What a rule system holds. It is ready to evaluate after every change. */
#ifndef FDI_RULES_SYSTEM_H
#define FDI_RULES_SYSTEM_H

#include "base/index.h"
#include "base/memory.h"
#include "rules/inference/kernels.h"

#include <fuzzydde/rules.h>

/* Evaluation keeps its work on the stack, which these limits keep small. */
enum {
    FDI_MAX_RULE_VARIABLES = 128, /* in each role */
    FDI_MAX_INPUT_TERMS = 2048,   /* of all inputs together, with their hedged forms */
    FDI_MAX_SUGENO_TERMS = 100000,
    FDI_MAX_RULES = 100000,
    FDI_MAX_FORMULA_NODES = 255,
    FDI_MAX_RULE_NAME = 255,
    FDI_MAX_RULE_SAMPLES = 10000000,
    FDI_MAX_FIS_SIZE = 64 << 20,
    FDI_STAGE_COUNT = 5,
    FDI_GAP_COUNT = 3
};

/*
 * A curve is a term, or a term under a hedge that some rule puts on it. The curves of the inputs
 * are numbered together, as antecedents. Each output numbers its own.
 */
typedef struct fdi_hedge {
    const struct fdi_hedge *next; /* of the same term */
    double power;
    unsigned curve;
} fdi_hedge;

typedef struct fdi_rule_term {
    const char *name;
    const double *parameters; /* as given */
    size_t parameter_count;
    fdi_membership membership;
    unsigned curve;
    const fdi_hedge *hedges;
} fdi_rule_term;

typedef struct fdi_variable {
    const char *name;
    double low, high;
    fdi_rule_term *terms;
    size_t term_count, term_capacity, curve_count;
    fdi_output_plan plan; /* of a Mamdani output, once a rule concludes anything about it */
    fdi_index term_names;
} fdi_variable;

/* "variable is not very term" */
typedef struct fdi_clause {
    unsigned variable, term;
    bool is_negated;
    unsigned index; /* its antecedent or consequent, which fdi_rules_add_rule sets */
    double power;   /* 1 without a hedge */
} fdi_clause;

typedef enum fdi_formula_kind {
    FDI_FORMULA_CLAUSE,
    FDI_FORMULA_NOT,
    FDI_FORMULA_AND,
    FDI_FORMULA_OR
} fdi_formula_kind;

/* The operands are earlier nodes. Of a clause, `left` is its place in the rule. */
typedef struct fdi_formula_node {
    unsigned char kind, left, right;
} fdi_formula_node;

/* How conditions are joined, if not all by one word. The last node is the whole. */
typedef struct fdi_formula {
    size_t count;
    const fdi_formula_node *nodes;
} fdi_formula;

typedef struct fdi_rule {
    const struct fdi_rule *next; /* behind the same gate */
    const fdi_formula *formula;  /* or NULL; it is empty if the rule tests no input */
    double weight;
    bool is_or;
    unsigned counts[2]; /* of conditions and of conclusions, by role */
    fdi_clause clauses[];
} fdi_rule;

/* An input's curve. The rules behind its gate cannot fire while its grade is 0. */
typedef struct fdi_antecedent {
    fdi_membership membership;
    size_t input;
    const fdi_rule *gated;
} fdi_antecedent;

typedef struct fdi_fallback {
    fdde_fallback action;
    double values[FDI_MAX_RULE_VARIABLES];
} fdi_fallback;

struct fdde_rules {
    fdi_arena arena;
    const char *name, *version;
    fdde_inference inference;

    fdi_variable *variables[2];
    size_t variable_counts[2], variable_capacities[2];
    fdi_antecedent *antecedents;
    size_t antecedent_count, antecedent_capacity;
    const fdi_rule **rules, *ungated;
    size_t rule_count, rule_capacity;
    bool has_formulas;
    bool has_hedged_levels; /* some rule puts a hedge on a Sugeno output */

    const char *methods[FDI_STAGE_COUNT]; /* as written; NULL if a file leaves one empty */
    fdi_norm conjunction, disjunction, implication;
    fdi_aggregation aggregation;
    fdde_defuzzifier defuzzifier;
    bool is_weighted_sum;

    size_t sample_count;
    fdi_fallback fallbacks[FDI_GAP_COUNT];

    fdi_rows_kernel *infer_rows;
    fdi_panels_kernel *sum_panels;

    fdi_index variable_names[2];
};

/* A rule that is being put together. */
typedef struct fdi_rule_draft {
    double weight;
    bool is_or;
    bool is_planned_later; /* by fdi_rules_plan_all, which must come before any evaluation */
    unsigned counts[2];
    fdi_clause clauses[2][FDI_MAX_RULE_VARIABLES];
    size_t node_count; /* 0 unless it needs a formula */
    fdi_formula_node nodes[FDI_MAX_FORMULA_NODES];
} fdi_rule_draft;

static inline const char *fdi_role_name(fdde_role role)
{
    return role == FDDE_ROLE_INPUT ? "input" : "output";
}

static inline const fdi_clause *fdi_conclusion_on(const fdi_rule *rule, size_t output)
{
    const fdi_clause *conclusions = rule->clauses + rule->counts[FDDE_ROLE_INPUT];
    for (size_t i = 0; i < rule->counts[FDDE_ROLE_OUTPUT]; i++)
        if (conclusions[i].variable == output)
            return &conclusions[i];
    return NULL;
}

/* Checks a name, and keeps a copy. */
fdde_status fdi_rules_keep_name(fdde_rules *rules, const char *name, const char **kept);

/* Unlike the public calls these allow a name twice, as files from MATLAB's editor have them. */
fdde_status fdi_rules_add_variable(fdde_rules *rules, fdde_role role, const char *name, double low,
                                   double high);
fdde_status fdi_rules_add_term(fdde_rules *rules, fdde_role role, size_t variable, const char *name,
                               const char *shape, const double *parameters, size_t count);

/* Refuses a name that a term has, unless it is that of term `except`, which may be FDI_NO_ITEM. */
fdde_status fdi_rules_check_term_name(const fdi_variable *owner, const char *name, size_t except);

/* Gives the curve of a clause, and adds it if its hedge is new. */
fdde_status fdi_rules_find_curve(fdde_rules *rules, fdde_role role, const fdi_clause *clause,
                                 unsigned *curve);

/* The clauses name variables and terms that exist, and no output twice. */
fdde_status fdi_rules_add_rule(fdde_rules *rules, const fdi_rule_draft *draft);

fdde_status fdi_rules_find_variable(const fdde_rules *rules, fdde_role role, size_t index,
                                    const fdi_variable **variable);

fdde_status fdi_rules_find_term(const fdde_rules *rules, fdde_role role, size_t variable,
                                size_t index, const fdi_rule_term **term);

/* Gives NaN, and no message, for each row that fails. */
void fdi_rules_evaluate_batch(const fdde_rules *rules, const fdi_rule_batch *batch);

/* For a rule that is about to be added. A failure leaves the output's plan as it was. */
fdde_status fdi_rules_plan_conclusion(fdde_rules *rules, const fdi_clause *conclusion);

/* For all the rules there are, with one plan for each output. */
fdde_status fdi_rules_plan_all(fdde_rules *rules);

#endif
