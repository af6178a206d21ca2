sign-off-guide = Para recibir una guía, envíe a { $address } un correo vacío con el asunto "ayuda".
mail-reference = Referencia: { $id }

acknowledgement = Con su correo se ha abierto { $item }.
acknowledgement-for = Con su correo se ha abierto { $item } a nombre de { $customer }.
acknowledgement-follow = Puede seguir el caso aquí:
acknowledgement-reply = Para añadir algo, responda a este correo y mantenga [{ $item }] en el asunto.
acknowledgement-name-it = Cuando pregunte por este caso, mencione { $item }.

notification-passed-on-yours = { $delegate } nos ha remitido su correo, que ahora es { $item }. Usted escribió:
notification-passed-on = { $delegate } remitió este correo y abrió { $item } a nombre de { $customer }.
notification-opened = { $author } abrió { $item }.
notification-opened-for = { $author } abrió { $item } a nombre de { $customer }.
notification-opened-for-you = { $author } abrió { $item } a nombre de usted.
notification-opened-with = { $author } abrió { $item } con este mensaje:
notification-joined = { $author } ha añadido su nombre a los seguidores de { $item }.
notification-told = { $author } le pide que preste atención a { $item }.
notification-updated = { $author } actualizó { $item }.
notification-file = Archivo: { $name } ({ $id }, { $bytes } bytes)
notification-large-file = Archivo: { $name } ({ $id }, { $bytes } bytes, demasiado grande para adjuntarlo)
notification-note = Esta es una nota interna.
notification-reply = Responda a este correo para añadir un mensaje.
notification-reply-internal = La respuesta a este correo también será interna.
notification-announced = Usted recibe avisos de los casos nuevos y sin asignar.
notification-take = Para encargarse de este, responda "/set assignedto=me".
notification-take-signed = Para encargarse de este, responda "/set assignedto=me" en un correo firmado.
notification-successor = Recibe este aviso porque sigue el caso que sustituye a { $item }.
notification-told-why = Recibe este aviso porque una regla ({ $rule }) menciona su usuario o uno de sus roles.
notification-list = Esta lista recibe copia de todo lo que es público.
notification-stop = Para dejar de recibir estos correos, responda con la línea "/set nosy=-me".
rule-tells = Esto requiere la atención de { $names }.

fact-subject = asunto
fact-trust = Confianza
fact-linked = Vinculado con
fact-linked-items = { $items }, por mención o respuesta en el correo
fact-at-trust = confianza: { $trust }
fact-signed = firmado con la clave { $fingerprint }
fact-none = (sin valor)

confidential-news = Hay novedades en { $item }.
    .customer = Hay novedades en su solicitud { $reference }.
confidential-read = Puede leerlas aquí:
confidential-no-key = Son confidenciales, y { $tracker } no tiene ninguna clave OpenPGP ni ningún certificado S/MIME suyos con los que cifrarlas. Envíe su clave pública o un correo firmado a { $address } y pida al administrador del sistema que apruebe la clave.
    .customer = Son confidenciales, y { $tracker } no tiene ninguna clave suya con la que cifrarlas. Envíe su clave pública a { $address } y pídanos que la aprobemos.

last-notification = Aún no consta que esta dirección quiera recibir correo de { $tracker }, así que esta es la última notificación de hoy. Para recibirlas todas, responda a cualquiera de ellas o inicie sesión una vez en el sitio del sistema.
    .customer = Aún no nos consta que usted quiera recibir correos de { $tracker } en esta dirección, así que este es el último de hoy. Para recibirlos todos, responda a cualquiera de ellos.

subject-refusal = No se ha aceptado su correo
not-accepted = No se ha aceptado su correo a { $address }.
    .customer = No se ha aceptado su correo a { $address }. Su contenido no nos ha llegado.
subject-left-out = Su correo se ha registrado, con una observación
    .customer = Hemos recibido su correo y tenemos una observación

subject-undelivered = Su mensaje no ha llegado
undelivered = Su mensaje en { $item } no ha llegado a:
undelivered-state = { $state ->
    [refused] rechazado
    [bounced] devuelto
   *[not-sent] no enviado
}
undelivered-more = y { $count } más
undelivered-no-retry = No volveremos a intentarlo automáticamente.
undelivered-waits = Por lo tanto, { $item } sigue esperando respuesta.

help-words = ayuda
help-fillers = ayuda ayúdeme ayudeme ayúdenme ayudenme necesito por favor porfavor hola buen buenos buenas día dia días dias tardes noches gracias muchas un saludo saludos cordial cordiales atentamente comandos guía guia uso instrucciones

subject-help = Cómo usar { $tracker } por correo
    .customer = Cómo comunicarse con { $tracker } por correo
help-this-is = Esto es { $tracker }, un sistema de seguimiento de incidencias. Escriba a { $address }.
    .customer = Le saluda { $tracker }. Puede escribirnos a { $address }.
help-not-filed = Su correo solo decía «ayuda», así que no se ha registrado. Si tiene algún problema, vuelva a escribir y explique cuál es.
    .customer = Su correo solo decía «ayuda», así que no hemos abierto ninguna solicitud. Si tiene algún problema, vuelva a escribirnos y cuéntenos qué ocurre.
help-open = Para abrir una incidencia, escriba un correo. El asunto será el título, y los archivos adjuntos se conservan.
    .customer = Para hacer una solicitud, escríbanos un correo e indique en el asunto de qué se trata. Puede adjuntar archivos e imágenes.
help-reply = Para añadir algo más tarde, responda a cualquiera de nuestros correos sobre ella.
help-subject = Asunto
help-example-title = La impresora está en llamas
help-example-reply = Más humo
help-example-class = Necesito una licencia
help-add = Para añadir algo a una incidencia, responda a cualquier correo sobre ella o nómbrela en el asunto.
help-stop = Para dejar de recibir correo sobre una incidencia, responda con la línea "/set nosy=-me".
help-set = Para cambiar propiedades, póngalas en el asunto o empiece una línea con "/set".
help-set-line = O bien, como línea del texto: "/set status={ $status }; title=Humo"
help-properties = Propiedades de { $class }:
help-type = { $type ->
    [number] número
    [boolean] yes o no
    [date] fecha
    [user] usuario
    [item] caso
   *[text] texto
}
help-list-of-type = { $type ->
    [date] lista de fechas
    [user] lista de usuarios
    [item] lista de casos
   *[text] lista de textos
}
help-classes = Para abrir un caso de otra clase ({ $classes }), nómbrela al principio.
help-refusals = Si pide un cambio para el que no tiene permiso, se rechaza todo el correo y se le explica el motivo.

link-terms = El enlace sirve una sola vez y caduca en { $minutes ->
    [one] { $minutes } minuto
   *[other] { $minutes } minutos
}. Quien lo tenga puede actuar en su nombre, así que no reenvíe este correo ni lo responda.

subject-sign-in = Inicie sesión en { $tracker }
sign-in = Para iniciar sesión en { $tracker }, abra este enlace:
sign-in-as-signed = Lo que haga en esa sesión valdrá como si lo hubiera firmado con su clave.
sign-in-not-you = Si no pidió iniciar sesión, no tiene que hacer nada.
sign-in-no-key = Ha pedido un enlace cifrado para iniciar sesión en { $tracker }, pero no hay ninguna clave suya con la que cifrarlo. Hace falta una clave OpenPGP o un certificado S/MIME que haya aprobado un administrador, que sirva para cifrar y que no haya caducado ni se haya revocado.
sign-in-no-key-instead = Pida un enlace normal. Después podrá ver sus claves en la página de su cuenta y subir una nueva o renovada.

subject-registration = Confirme su dirección para { $tracker }
registration = Para confirmar su dirección y registrarse en { $tracker }, abra este enlace:
registration-not-you = Si no pidió registrarse, no tiene que hacer nada: no se ha creado ninguna cuenta.

subject-address-link = Añada esta dirección a su cuenta de { $tracker }
address-link = Para añadir esta dirección a su cuenta de { $tracker }, abra este enlace en el mismo navegador en el que lo pidió:
address-link-terms = El enlace sirve una sola vez y caduca en { $minutes ->
    [one] { $minutes } minuto
   *[other] { $minutes } minutos
}. No reenvíe este correo ni comparta el enlace con nadie.
address-link-not-you = Si no pidió añadir esta dirección, no tiene que hacer nada: no se ha añadido.

subject-address-changed = Sus direcciones en { $tracker } han cambiado
address-changed = { $change ->
    [added] Alguien que inició sesión en su cuenta de { $tracker } ha añadido la dirección { $address }. Quien lea el correo de esa dirección ya puede actuar en nombre de usted.
    [removed] Alguien que inició sesión en su cuenta de { $tracker } ha quitado la dirección { $address }.
   *[first] Alguien que inició sesión en su cuenta de { $tracker } ha elegido { $address } como la dirección en la que usted recibe el correo.
}
address-changed-not-you = Si no fue usted, avise de inmediato al administrador del sistema.
    .customer = Si no fue usted, avísenos de inmediato.

subject-handover = { $count ->
    [one] Queda a su cargo { $count } caso abierto en { $tracker }
   *[other] Quedan a su cargo { $count } casos abiertos en { $tracker }
}
handover = { $count ->
    [one] Se ha desactivado la cuenta de alguien del equipo, y uno de sus casos abiertos se le ha asignado a usted. No se ha avisado a nadie más.
   *[other] Se ha desactivado la cuenta de alguien del equipo, y { $count } de sus casos abiertos se le han asignado a usted. No se ha avisado a nadie más.
}
handover-here = Aquí está todo lo que tiene asignado:
handover-view = En la vista "mine" está todo lo que tiene asignado.

subject-held = { $count ->
    [one] Hay { $count } correo retenido en { $tracker }
   *[other] Hay { $count } correos retenidos en { $tracker }
}
held = { $count ->
    [one] Hay { $count } correo retenido, y puede que alguien esté esperando respuesta.
   *[other] Hay { $count } correos retenidos, y puede que alguien esté esperando respuesta.
}
held-here = { $count ->
    [one] Libérelo o descártelo aquí:
   *[other] Libérelos o descártelos aquí:
}
held-where = { $count ->
    [one] Libérelo o descártelo en la página «Correo retenido» o con "postern mail list --outcome held".
   *[other] Libérelos o descártelos en la página «Correo retenido» o con "postern mail list --outcome held".
}
held-why = Como se encarga de la moderación, recibe este aviso una vez al día mientras haya correo retenido.

chat-confidential = Hay novedades confidenciales en { $item }.
chat-new = Nuevo:
chat-opened = Abierto por { $author }
chat-note = Nota interna de { $author }
chat-updated = Actualizado por { $author }
chat-files = Archivos:
chat-left = Ya no coincide con el filtro de este canal.
