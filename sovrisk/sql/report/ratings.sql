from weekly_ratings where week = $week order by agency
