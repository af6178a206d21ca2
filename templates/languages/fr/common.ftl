language-name = Français

format-day = %d/%m/%Y
format-time = %d/%m/%Y %H:%M

and-more = { $named } et { $count ->
    [one] { $count } autre
   *[other] { $count } autres
}

the-language = la langue « { $name } »
valid-languages = Langues possibles : { $known }.

yes = oui
no = non

mark-no-subject = (sans objet)
mark-image = image : { $name }
mark-image-removed = image retirée
mark-removed = retiré
mark-decrypted = Texte déchiffré
mark-decrypted-end = Fin du texte déchiffré
mark-decrypted-file = Fichier déchiffré : { $name }
mark-cut = Texte coupé ici. Il figure en entier dans l’outil de suivi.
    .customer = Texte coupé ici. Nous l’avons conservé en entier.
