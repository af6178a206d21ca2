language-name = Deutsch

format-day = %d.%m.%Y
format-time = %d.%m.%Y, %H:%M

and-more = { $named } und { $count } weitere

the-language = die Sprache „{ $name }“
valid-languages = Mögliche Sprachen: { $known }.

yes = ja
no = nein

mark-no-subject = (kein Betreff)
mark-image = Bild: { $name }
mark-image-removed = Bild: entfernt
mark-removed = entfernt
mark-decrypted = Entschlüsselter Text
mark-decrypted-end = Ende des entschlüsselten Textes
mark-decrypted-file = Entschlüsselte Datei: { $name }
mark-cut = Hier gekürzt. Der ganze Text steht im Vorgang.
    .customer = Hier gekürzt. Der ganze Text ist bei uns gespeichert.
