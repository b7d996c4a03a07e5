-- One row per distinct description in the cohort, with the first row of its map that it matches.
with claims as (
    select * from {{ ref('dim_claims') }}
    where {{ in_termination_cohort() }}
),

descriptions as (
    {% for variable in ['occupation', 'body_part', 'cause'] %}
        select
            '{{ variable }}' as variable,
            {{ variable }} as description,
            {{ plain_words(variable) }} as words,
            count(*) as claims
        from claims
        where {{ variable }} is not null
        group by {{ variable }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

each_word as (
    select
        variable,
        description,
        words,
        {{ each_word('words') }} as word
    from descriptions
),

-- Joining on a word's first letters spares comparing every description with every keyword.
first_matches as (
    select
        each_word.variable,
        each_word.description,
        min(keywords.priority) as priority
    from each_word
    inner join {{ source('raw', 'keywords') }} as keywords
        on
            each_word.variable = keywords.variable
            and left(each_word.word, 3) = keywords.first_letters
    where
        case keywords.match_kind
            when 'whole' then each_word.words = keywords.keyword
            when 'stem' then instr(' ' || each_word.words, ' ' || keywords.keyword) > 0
            else instr(' ' || each_word.words || ' ', ' ' || keywords.keyword || ' ') > 0
        end
    group by each_word.variable, each_word.description
)

select
    descriptions.variable,
    descriptions.description,
    descriptions.claims,
    keywords.keyword is not null as is_matched,
    keywords.keyword,
    keywords.code,
    keywords.group_name
from descriptions
left join first_matches
    on
        descriptions.variable = first_matches.variable
        and descriptions.description = first_matches.description
left join {{ source('raw', 'keywords') }} as keywords on first_matches.priority = keywords.priority
