# The language's name, in that language.
language-name = English

# For the date filter: %Y is the year, %m the month, %d the day, %H the hour and %M the minute.
format-day = %Y-%m-%d
format-time = %Y-%m-%d %H:%M

and-more = { $named } and { $count } more

the-language = the language "{ $name }"
valid-languages = Valid languages: { $known }.

yes = yes
no = no

## Marks in a message. All but the first are put in square brackets

mark-no-subject = (no subject)
mark-image = image: { $name }
mark-image-removed = image: removed
mark-removed = removed
mark-decrypted = Decrypted text
mark-decrypted-end = End of decrypted text
mark-decrypted-file = Decrypted file: { $name }
mark-cut = Cut here. The tracker has the whole text.
