journal-merged = se incorporó { $item }
journal-linked = se vinculó con { $item }
journal-unlinked = se desvinculó de { $item }
journal-moved = se movió desde { $from }
journal-moved-to = se movió de { $from } a { $to }
journal-retired = se desactivó el caso
journal-restored = se reactivó el caso
journal-deleted = se eliminó el caso
journal-spam = se marcó como spam
journal-no-spam = se determinó que no es spam
journal-erased = se suprimieron los datos de una persona
journal-redacted-text = se tachó un texto
journal-redacted-message = se tachó un mensaje
journal-deleted-file = se eliminó { $file }

mail-with-id = un correo con el identificador «{ $id }»
mail-withheld = Puede liberarlo o descartarlo. Quién puede leerlo: { $readers }.
mail-text = el texto del correo { $id }
mail-too-large-to-keep = Era demasiado grande para conservarlo.
mail-pruned = Se purgaron al cumplirse limits.raw_days.
mail-raw-bytes = los bytes originales del correo { $id }
mail-removed = Un moderador los ha eliminado.
mail-has-outcome = el correo { $id } tiene el resultado { $outcome }
mail-not-retriable = Solo se puede volver a procesar un correo retenido, rechazado o ignorado.
mail-ask-readers = Para saber más, pregunte a { $readers }.
release-removed = Ese correo se ha eliminado, así que no se puede liberar.
release-refused = El correo sigue sin poder registrarse. { $refusal }
release-held = El correo ha vuelto a quedar retenido por un error nuestro.
outbox-row-unsent = una fila { $id } sin enviar en la bandeja de salida
outbox-row-waiting = una fila { $id } pendiente o fallida en la bandeja de salida

mail-not-discardable = Solo se puede descartar un correo retenido, rechazado o ignorado.
just-merged = se acaba de fusionar un caso
try-again = Vuelva a intentarlo.
removal-outrun = Sigue llegando correo que lo vuelve a traer. Lo recibido hasta ahora se ha eliminado.
erase-self = nadie puede suprimir su propio usuario
erase-self-advice = Pídaselo a otro administrador.
erase-built-in = el usuario { $username } no se puede suprimir
erase-outrun = Algo sigue añadiendo a esta persona a los casos.
erase-gone = el usuario { $username }
text-to-remove = el texto que se quiere quitar
text-to-remove-length = Debe tener entre { $least } y { $most } caracteres. Si es más largo, quite todo el mensaje.
text-absent = { $item } no contiene ese texto en ninguna parte que usted pueda ver
the-message-of = el mensaje «{ $message }» de { $item }
message-removed-already = ese mensaje ya se ha quitado
may-still-be-in = No se ha cambiado nada. Aún puede estar en: { $places }.
kept-place = { $kind ->
       [file] { $id }
       [item] caso { $id }
       [values] valores { $id }
       [message] mensaje { $id }
       [change] cambio { $id }
       [raw-mail] correo original { $id }
       [held-mail] correo retenido { $id }
      *[log-row] fila del registro { $id }
   } ({ $about }): { $why }
text-not-searched = No se pudo buscar en un texto: { $cause }.
not-spam = { $item } no figura como spam

kept-binary = no se pueden buscar palabras en una imagen, un PDF o datos comprimidos
kept-encrypted = no se puede buscar en contenido cifrado
kept-too-complex = tiene demasiadas partes para la búsqueda
kept-too-large = es demasiado grande para la búsqueda
kept-too-heavy = la búsqueda requiere demasiado tiempo o memoria
place-by-and-when = de { $who }, { $time } UTC
place-when = { $time } UTC
kept-same-file = otro mensaje trajo el mismo archivo
kept-long-message = en las citas solo se buscan los primeros { $most } caracteres de un mensaje
place-other-messages = sus demás mensajes
kept-had-address = contenía la dirección de esa persona, así que quizá también la nombre o la cite; léalo
kept-other-sender = lo envió { $owner }, que entonces tenía esa dirección
kept-only-title = solo repite un título o un nombre, y sigue pendiente de decisión
kept-no-reply = contiene lo mismo, pero no es una respuesta a este caso; "mail discard" lo elimina
kept-same-lines = su autor escribió algunas de las mismas líneas

patch-in-message = un parche en ese mensaje
patch-in-item = un parche en { $item }
series-lacks-patch = a la serie le falta el parche { $missing } de { $total }
series-too-large = la serie ocupa más de { $mebibytes } MiB
series-one-by-one = Descargue uno por uno los que haya.
