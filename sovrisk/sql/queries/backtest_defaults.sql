-- The defaults up to $until. A spell that starts within another is no new default. Arrears date a
-- default up to a year late, which would flatter every warning.
select country, default_start
from default_spells as spell
where default_start <= $until and not from_arrears
    and not exists (
        from default_spells as earlier
        where earlier.country = spell.country and not earlier.from_arrears
            and earlier.default_start < spell.default_start
            and earlier.in_default_until >= spell.default_start
    )
order by default_start, country
