language-name = Español

format-day = %d/%m/%Y
format-time = %d/%m/%Y %H:%M

and-more = { $named } y { $count } más

the-language = el idioma «{ $name }»
valid-languages = Idiomas válidos: { $known }.

yes = sí
no = no

mark-no-subject = (sin asunto)
mark-image = imagen: { $name }
mark-image-removed = imagen: eliminada
mark-removed = eliminado
mark-decrypted = Texto descifrado
mark-decrypted-end = Fin del texto descifrado
mark-decrypted-file = Archivo descifrado: { $name }
mark-cut = Texto cortado aquí. El sistema lo conserva completo.
