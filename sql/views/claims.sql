-- One row per cause of each claim that was recorded as sent, with Red Eléctrica's answer and with what the month's
-- standing comparison shows of it. `new_eur` is the sum of the last four amounts.
-- claim_number: The claim's number within its month, from 1.
-- sent_on: The day on which it was sent.
-- reference: Your reference for it, or Red Eléctrica's.
-- run_id: The run on which it was made.
-- settlement_run: The statement that it disputes, such as C2.
-- cause: The cause's name, as in the claim.
-- verdict: `proved` or `supported`; or `open` if you added the cause.
-- is_cancelled: Whether the claim was recorded by mistake. It then counts in no total.
-- answer: `accepted` or `rejected`. Null until an answer to the last claim of this cause is recorded.
-- answered_on: The day of that answer.
-- note: What you noted of it.
-- claimed_eur: What the claim asked for.
-- new_eur: The part of that which no earlier claim asked for. Add up this column, so that nothing counts twice.
-- repaid_eur: The part of `new_eur` that a later statement has paid.
-- withdrawn_eur: The part that no longer differs, because your own inputs have changed.
-- rejected_eur: The rest, if the cause was rejected.
-- standing_eur: The rest, if it was not.
with cancelled as (
    select month, claim_number from recorded.answers
    where answer = 'cancelled'
),

sent as (
    select
        claims.*,
        cancelled.month is not null as is_cancelled,
        max(case when cancelled.month is null then claims.claim_number end)
            over (partition by claims.month, claims.cause) as last_number
    from recorded.claims as claims
    left join cancelled on claims.month = cancelled.month and claims.claim_number = cancelled.claim_number
),

answers as (
    select * from recorded.answers
    qualify row_number() over (partition by month, claim_number, cause order by entry_number desc) = 1
),

progress as (
    select progress.* from recorded.claim_progress as progress
    inner join comparisons on progress.entry_number = comparisons.entry_number and progress.month = comparisons.month
    where comparisons.is_standing
),

followed as (
    select
        sent.*,
        answers.answer,
        answers.answered_on,
        answers.note,
        coalesce(progress.repaid_eur, 0.00) as repaid_eur,
        coalesce(progress.withdrawn_eur, 0.00) as withdrawn_eur,
        sent.new_eur - coalesce(progress.repaid_eur + progress.withdrawn_eur, 0.00) as left_eur
    from sent
    left join answers
        on
            not sent.is_cancelled and sent.month = answers.month and sent.last_number = answers.claim_number
            and sent.cause = answers.cause
    left join progress
        on sent.month = progress.month and sent.claim_number = progress.claim_number and sent.cause = progress.cause
)

select
    month, claim_number, sent_on, reference, run_id, settlement_run, cause, verdict, is_cancelled, answer, answered_on,
    note, claimed_eur, new_eur,
    cast(repaid_eur as decimal(18, 2)) as repaid_eur,
    cast(withdrawn_eur as decimal(18, 2)) as withdrawn_eur,
    cast(case when answer = 'rejected' then left_eur else 0.00 end as decimal(18, 2)) as rejected_eur,
    cast(case when answer = 'rejected' then 0.00 else left_eur end as decimal(18, 2)) as standing_eur
from followed
