-- One row per rule and edition, as the most recent run that holds it words it.
-- procedure: The operating procedure.
-- section: The section of the procedure.
-- branch: When the rule applies.
-- quantity_formula: How the line's quantity comes about.
-- formula: The line's price; for an allocation, its amount.
-- readings: The readings of the law involved, separated by spaces. Each joins to `readings`.
-- model: The dbt model that works the rule out.
-- branch_es: `branch` in Spanish.
-- quantity_formula_es: `quantity_formula` in Spanish.
-- formula_es: `formula` in Spanish.
select
    rules.rule_id,
    rules.edition,
    rules.component,
    rules.procedure,
    rules.section,
    rules.branch,
    rules.quantity_formula,
    rules.formula,
    rules.readings,
    rules.model,
    rules.branch_es,
    rules.quantity_formula_es,
    rules.formula_es
from stored.rules
inner join runs on rules.run_id = runs.run_id
where not is_lost_run(rules.run_id)
qualify row_number() over (partition by rules.rule_id order by runs.created_at desc) = 1
