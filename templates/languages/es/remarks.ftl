remark-subject-left-out = Se omitió un comando del asunto, porque podría estar copiado del correo que usted responde o reenvía. Para aplicarlo, póngalo en una línea "/set".
    .customer = Una parte del asunto, escrita entre corchetes, no tuvo efecto.
remark-text-left-out = Se omitió una línea con "/set", "/answer", "/for", "/merge" o "/move", porque podría ser parte de una cita. Para aplicarla, póngala como primera línea de un correo.
    .customer = Una línea que empieza con una barra no tuvo efecto, porque podría ser parte de un texto citado.
remark-struck-out = Una línea con "/set", "/answer", "/for", "/merge" o "/move" está tachada, al menos en parte. No se aplicó y no figura en el mensaje.
    .customer = Una línea que empieza con una barra está tachada, así que la hemos omitido.
remark-astray-left-out = Se omitieron sus comandos, porque podrían ser para otro caso.
remark-how-to-redirect = Compruebe el número y vuelva a enviarlo como respuesta a una notificación sobre el caso correcto.
remark-how-to-publish = Para publicarlo, vuelva a enviarlo como respuesta a una notificación que no sea de una nota.
remark-token-ended = Otras personas han visto su dirección secreta de respuesta, así que ya no es válida. Para seguir con el caso, responda a la observación que se le envía por correo.
    .customer = Otras personas han visto su dirección secreta de respuesta, así que ya no es válida. Para seguir con su solicitud, responda a la observación que le enviamos por correo.
remark-stray-command = Una línea parece un comando, pero no lo es. Un comando va al principio de su línea, como "/set status=resolved" o "/note". Si es texto, póngale cuatro espacios delante.
remark-withheld = Su correo cita el de otra persona, y esa cita no se muestra a los clientes. Si deben leerla, pegue el texto en una respuesta.
remark-how-to-delegate = Para añadir a esa persona, responda con "/set nosy=+ADDRESS". Un reenvío con la línea "/for" abre el caso a nombre de ella.
remark-own-words-kept = El caso empieza con el correo que usted cita, y lo que usted escribió es una nota interna. Para enviárselo al cliente, responda a una notificación.
remark-only-left = Ha dejado de seguir el caso. Su texto y sus archivos se omitieron, porque no tiene permiso para añadir nada.
    .customer = Ya no recibirá correos sobre esta solicitud. No hemos incluido su texto ni sus archivos.
remark-stays-encrypted = Un archivo o bloque cifrado no se descifró, así que aquí no se puede leer.
remark-nobody-added = No se añadió al caso a nadie de To ni de Cc.
    .customer = No hemos añadido a la solicitud a los demás destinatarios de su correo.
remark-kept-as-note = El mensaje se guardó como nota interna, porque { $doubt }.
remark-forward-alone = El caso está a su nombre. Nadie más recibirá avisos, ni siquiera el remitente del correo que usted reenvió.
    .customer = Esta solicitud está a su nombre. El remitente del correo que usted reenvió no recibirá noticias de ella.
remark-forward-unanswered = El caso está a su nombre. Ninguna respuesta llegará al remitente del correo que usted reenvió.
remark-reaches-nobody = Su mensaje se ha registrado, pero no llega a nadie que lo espere: esas personas no están en nosy o no se les puede escribir. Para que le llegue a alguien, añada a esa persona a nosy y vuelva a enviarlo.
    .customer = Hemos recibido su mensaje, pero la persona que abrió esta solicitud no lo recibirá por correo.
remark-cannot-see = Una persona que usted añadió no tiene permiso para ver este caso y no recibirá correo sobre él.
    .customer = Una persona que usted añadió no puede ver esta solicitud y no recibirá correos sobre ella.
remark-nosy-full = Este caso tiene { $most } seguidores, que es el límite. Quien se habría sumado con este cambio no lo sigue.
    .customer = Ya hay { $most } personas que reciben los correos de esta solicitud, y no se pueden añadir más.
remark-large-file-linked = Un archivo es demasiado grande para enviarlo por correo, así que el cliente recibe un enlace, válido durante { $days ->
    [one] { $days } día
   *[other] { $days } días
}.
remark-large-file-lost = Un archivo es demasiado grande para enviarlo por correo, y no se puede enviar un enlace al cliente porque web.public_url no está configurado.
remark-only-linked = Los casos se han vinculado en lugar de fusionarse, porque no pueden leerlos las mismas personas.
remark-linked-by-token = Los casos se han vinculado en lugar de fusionarse, porque un token de respuesta vale para un solo caso. Fusiónelos en el sitio web.
remark-note-unasked = El mensaje tiene una línea "/note", así que es una nota interna.
remark-added = Ha añadido a { $people }.
remark-not-sent-yet = { $remark } Aún no se ha enviado nada. Para continuar, vuelva a enviar el formulario.
remark-that-is = { $remark } Se trata de { $names }.
