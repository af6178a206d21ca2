stranger-unknown = No conocemos la dirección { $address }: { $ways }.
stranger-use-registered = escriba desde la dirección con la que se registró
stranger-register-by-mail = regístrese con un correo enviado por los servidores de su propio dominio
stranger-register-at = regístrese en { $url }
stranger-register-on-pages = regístrese en el sitio web del sistema
stranger-ask-admin = pida al administrador del sistema que le cree una cuenta

refused-for-one-item = Esto se refiere a { $item }. No se ha cambiado ningún caso.
counts-as-note = Cuenta como nota interna, porque { $doubt }; no sería así con una respuesta a una notificación.

limit-bytes = El límite es de { $most } bytes.
limit-hops = El límite es de { $most } líneas Received.
limit-of-headerBytes = El límite es de { $most } bytes de encabezados.
limit-of-depth = El límite es de { $most } niveles de partes MIME.
limit-of-parts = El límite es de { $most } partes MIME.

permission-on-class = { $permission } sobre { $class }
    .customer = { $label }
permission-on-property = { $permission } sobre { $class } ({ $property })
    .customer = { $label }
lacks-permission = { $who } no tiene el permiso { $wanted }.
    .customer = Solo nuestro equipo puede cambiar esto: { $wanted }.
the-sender = El remitente
lacks-trust = El permiso { $wanted } requiere confianza { $needs }, y solo se ha probado confianza { $trust }.
    .customer = Para eso necesitamos más certeza de que se trata de usted.
lacks-on-everything = { $username } no tiene el permiso { $permission } sobre todos los datos
    .customer = solo un administrador puede hacer eso
lacks-on-everything-at = { $username } no tiene el permiso { $permission } sobre todos los datos con confianza { $trust }
needs-trust = Eso requiere confianza { $needs }.
token-adds-no-reader = Esto mostraría el caso a alguien más, y un token de respuesta nunca lo permite, porque los correos se reenvían.
    .customer = Esto mostraría su solicitud a alguien más, y para eso necesitamos más certeza de que se trata de usted.
account-needs-trust = Requiere confianza { $needs } y tiene confianza { $trust }.
    .customer = No podemos comprobar que realmente lo haya enviado usted.
account-changed-meanwhile = Su cuenta ha cambiado mientras tanto. Vuelva a iniciar sesión.
may-not-open = { $username } no puede abrir casos de la clase { $class }.
    .customer = Aquí no puede abrir una solicitud nueva.

value-for = «{ $text }» para { $name }
in-quotes = «{ $text }»
did-you-mean = ¿Quiso decir "{ $meant }"?
settable-properties = Propiedades de { $class } que se pueden cambiar: { $known }.
bad-default = En un valor predeterminado: { $refusal }
write-date = Escriba { $name } con el formato AAAA-MM-DD.
write-date-or-time = Escriba { $name } con el formato AAAA-MM-DD; con hora, como 2027-03-01T14:30; o a partir de ahora, como +2d o +4h.
valid-values = Valores válidos de { $name }: { $values }.
write-number = Escriba { $name } como un número, por ejemplo 2.5.
write-boolean = Escriba { $name } como "yes" o "no".
value-too-long = El límite de { $name } es de { $most } caracteres.
too-many-values = El límite de { $name } es de { $most } valores.
write-list = Escriba { $name }=+uno,-otro.
the-property = la propiedad «{ $name }»
title-empty = El título no puede estar vacío.
    .customer = El asunto no puede estar vacío.
person-not-added = No se puede añadir a «{ $text }». Compruebe que esté bien escrito. Si no tiene permiso para incluir a personas nuevas, indique la dirección de alguien que ya nos haya escrito.
write-user = Escriba { $name } como el nombre o la dirección de un usuario registrado, o como "me".
only-assignable = Solo un usuario con el permiso { $permission } sobre { $class } puede ser el valor de assignedto.
not-assignable = «{ $name }» no puede ser responsable
write-item = Escriba { $name } como otro caso que usted pueda ver, por ejemplo { $class }12.
name-living-customer = Indique un usuario que no esté desactivado o una dirección cuyo correo lea una persona.
not-opened-for = no se puede abrir un caso a nombre de «{ $customer }»
no-class = No existe la clase { $class }.
the-classes = Clases disponibles: { $classes }.
the-class = la clase «{ $name }»

limit-commands = El límite es de { $commands } comandos y { $characters } caracteres por línea.
write-commands = Escriba los comandos como propiedad=valor, por ejemplo status=resolved; priority=bug.
the-command = el comando "{ $command }"
property-or-title = ¿Quiso decir "{ $meant }"? Si es parte del título, póngalo entre paréntesis.
one-move-only = Un caso se mueve a un solo lugar. Escriba una sola línea "/move".
one-merge-only = Un caso solo se fusiona con un único caso. Escriba una sola línea "/merge".
the-for-line = la línea "/for"
for-not-theirs = No aparece un correo que sea con certeza del cliente, y se le enviarían palabras de otra persona. Reenvíe solo el correo del cliente, con "/for NAME <ADDRESS>", o escriba uno nuevo con esa línea y sin citar nada.
for-one-person = Un caso se abre a nombre de una sola persona. Añada a las demás con "/set nosy=+ADDRESS".
for-names-item = Esa línea abre un caso nuevo, así que el correo no debe nombrar ninguno. Para añadir a alguien a un caso, escriba "/set nosy=+ADDRESS".
for-no-start = No se distingue dónde empieza el correo reenviado. Reenvíelo como archivo adjunto.
for-no-sender = No hay ningún correo reenviado que muestre la dirección de su remitente. Escriba "/for ADDRESS".
for-no-reply = Nadie lee el correo de esa dirección. Escriba "/for ADDRESS".
answers-for-staff = Solo el equipo de un caso puede usar respuestas predefinidas.
answers-too-many = Un mensaje admite como máximo { $most } respuestas predefinidas.
answer-empty = Para este caso, queda vacía.
the-answer = la respuesta predefinida «{ $name }»
answers-none = Este sistema no tiene ninguna. Si la línea es texto, póngale cuatro espacios delante.
answers-known = Respuestas predefinidas: { $names }.
the-answer-line = la línea "/answer"
answer-beside-forward = Lo que escribe encima de un correo reenviado es una nota, que el cliente no recibiría. Abra primero el caso y responda después.
stray-line-confirm = La línea "{ $line }" parece un comando, pero no lo es. Corríjala o confirme que es texto.
stray-line-indent = La línea "{ $line }" parece un comando, pero no lo es. Corríjala o póngale cuatro espacios delante.
move-line-inert = La línea "{ $line }" se enviaría tal cual y no movería nada. Use "postern issue move" o, en la API, POST /items/ID/move. Si la línea es texto, póngale cuatro espacios delante.
files-too-many = { $count ->
    [one] Un mensaje admite como máximo { $count } archivo, de hasta { $size }.
   *[other] Un mensaje admite como máximo { $count } archivos, con { $size } en total.
}
answer-line-inert = La línea "{ $line }" se enviaría tal cual. Indique una respuesta predefinida con --answer o en el campo "answer" de la API. Si la línea es texto, póngale cuatro espacios delante.

doubt-mistyped = una de sus líneas parece un comando mal escrito
doubt-mailbox = el buzón no lo envió a ningún cliente de este caso
doubt-colleagues = solo se envió a colegas y responde a un correo que el sistema no tiene
doubt-outsiders = se envió a personas que no pueden ver este caso y no responde a ningún correo del caso
doubt-unknown-parent = responde a un correo que el sistema no tiene y que podría ser una nota
doubt-encrypted = llegó cifrado y cualquiera puede leer este caso
doubt-private-parent = responde a un correo privado y cualquiera puede leer este caso
doubt-private-address = se envió a { $address } y cualquiera puede leer este caso
doubt-astray = nombra { $item }, pero parece tratar de otro caso
    .customer = su asunto menciona una solicitud, pero parece tratar de otra
how-to-add = Para añadir algo a { $item }, responda a un correo sobre ese caso o escriba uno nuevo con [{ $item }] como asunto.
    .customer = Para añadir algo a una solicitud, responda a uno de nuestros correos sobre ella. Si se trata de otro tema, escriba un correo nuevo.

a-merge = una fusión con { $item }
merge-needs-item = Solo se puede fusionar un caso que ya existe. Responda a un correo sobre él.
same-item = Es el mismo caso.
merge-too-many = Juntos tienen más de { $most } valores de { $property }, que es el límite. Use superseder en su lugar.
as-an-item = «{ $text }» como caso
write-designator = Escríbalo así: { $class }12.
as-other-item = { $item } como el otro caso
not-linked = { $item } no tiene vínculo con { $other }.
a-move = mover a «{ $target }»
move-needs-item = Solo se puede mover un caso que ya existe. Responda a un correo sobre él.
move-or-merge = Fusione el caso o muévalo, pero no ambas cosas a la vez.
move-targets = Indique una clase o una de nuestras direcciones: { $targets }.
move-already-there = { $item } ya está ahí.
move-shows-more = Al mover el caso, usted vería partes que ahora no puede ver. Pídaselo a alguien que las vea.
move-unconfirmed = No se ha cambiado nada, porque al mover { $item } podrían leerlo más personas. { $how }
move-confirm-by-line = Para continuar, vuelva a enviarlo con la línea "/move { $target } confirm".
move-new-readers = Nuevos lectores: { $readers }.
move-includes = Eso incluye { $parts }.
move-includes-history = los mensajes anteriores que citan sus correos
move-includes-encrypted = lo que llegó cifrado
move-new-note-readers = Las notas siguen siendo notas, pero tendrán nuevos lectores: { $readers }.
move-cuts-off = Al mover el caso, estas personas pierden el acceso y las notificaciones: { $people }. No se les avisa.
move-hides = Usted no podrá ver el caso en su nuevo lugar.
move-drops = El nuevo lugar no admite el valor de { $properties }. Se conserva en el historial.
someone-named = alguien que figura en el caso
group-visitors = los visitantes
group-everyone = cualquiera que se registre
group-role = el rol { $role }
group-two-roles = { $one } junto con { $another }

form-under-way = Esto ya se envió y aún se está procesando. Vuelva a mirar en un momento.
changed-meanwhile = No se ha cambiado nada, porque hubo novedades mientras tenía la página abierta. { $news } Revíselas y vuelva a enviar el formulario.
meanwhile-linked = Se vinculó con { $items }.
meanwhile-more-linked = Se vinculó con más casos.
meanwhile-merged = { $item } se fusionó con { $other }.
meanwhile-moved = { $item } se movió o se fusionó, y ahora es { $other }.
meanwhile-on = En { $item }, { $events }.
meanwhile-wrote = se recibió respuesta de { $people }
meanwhile-set = el campo { $property } cambió a «{ $value }»
meanwhile-cleared = el campo { $property } quedó vacío
upload-gone = El archivo «{ $name }» ya no está guardado. Desmárquelo y vuelva a elegirlo.
file-link-expired = Este enlace ha caducado o el archivo ya no existe. Responda al correo para pedirlo de nuevo.
