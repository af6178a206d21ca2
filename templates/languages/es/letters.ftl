letter-from = { $author } (a través de { $desk })

letter-greeting = Hola:
letter-received =
    Hola:

    Gracias por su mensaje. Lo hemos registrado como solicitud { $reference } y nos pondremos en contacto con usted.
letter-follow = Puede seguir su solicitud aquí:
letter-reply = Si desea añadir algo, basta con responder a este correo.
letter-name-it = Cuando nos consulte, mencione la solicitud { $reference }.
letter-reference = Solicitud { $reference }

letter-passed-on = Nos han remitido su correo y lo hemos registrado como solicitud { $reference }. Usted escribió:
letter-opened-for-you = Hemos abierto la solicitud { $reference } a su nombre.
letter-joined = A partir de ahora recibirá los correos sobre la solicitud { $reference }.
letter-news = Hay novedades en la solicitud { $reference }.
letter-subject = Asunto: { $subject }
letter-began-with = Al principio, { $author } escribió:
letter-file = Archivo adjunto: { $name }
letter-large-file = El archivo { $name } es demasiado grande para un correo. Puede descargarlo aquí:
letter-lost-file = El archivo { $name } es demasiado grande para un correo y no va adjunto.

letter-status = { $state ->
    [closed] Hemos cerrado su solicitud.
   *[open] { $status ->
        [waiting] Quedamos a la espera de su respuesta.
       *[other] Su solicitud ha pasado al estado «{ $label }».
    }
}
letter-set = { $name ->
    [title] El asunto ahora es: { $value }
    [assignedto] { $value } se encarga ahora de su solicitud.
    [superseder] Seguiremos con este tema en la solicitud { $value }.
   *[other] Hemos cambiado el dato «{ $label }» a: { $value }
}
letter-cleared = Hemos quitado este dato: { $label }.
letter-added = { $name ->
    [nosy] Los correos sobre esta solicitud ahora también se envían a { $values }.
   *[other] Hemos añadido a «{ $label }»: { $values }.
}
letter-removed = { $name ->
    [nosy] Los correos sobre esta solicitud ya no se envían a { $values }.
   *[other] Hemos quitado de «{ $label }»: { $values }.
}
