# The language's name, in that language.
language-name = English

# For the date filter: %Y is the year, %m the month, %d the day, %H the hour and %M the minute.
format-day = %Y-%m-%d
format-time = %Y-%m-%d %H:%M

and-more = { $named } and { $count } more

the-language = the language "{ $name }"
valid-languages = Valid languages: { $known }.
