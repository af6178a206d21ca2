page-report = Informe
page-held-mail = Correo retenido
page-views = Vistas
page-all-views = Todos
page-view-open = Abiertos
page-view-mine = Míos
page-view-unassigned = Sin asignar
page-view-waiting = Por responder
page-view-overdue = Vencidos
page-view-spam = Spam
page-many-people = Estas palabras también coinciden con más de { $count } personas. Solo se han buscado las { $count } que mejor coinciden.
page-untick-all = Desmarcar todos
page-tick-all = Marcar todos en esta página
page-change-ticked-form = Cambiar los casos marcados
page-not-spam = No es spam
page-change-ticked = Cambiar marcados
page-mark-spam = Spam
page-delete = Eliminar
page-tick = Marcar { $item }
page-answer-due = plazo de respuesta: { $time }
page-overdue-by = { $span } de retraso
page-time-left = vence en { $span }
page-waiting-for = { $span } en espera
page-waiting-since = desde el { $time }
page-a-moment = un momento
page-new-assignee = Nuevo responsable
page-new-value = Cambiar { $property }
page-keep-assignee = Mantener responsable
page-keep-value = Mantener { $property }

page-also-on = También en { $items }
page-also-on-text = Cada caso recibe el mensaje y los campos que usted cambie, pero conserva sus valores de { $properties }.
page-assignee = Responsable
page-assign = Asignar
page-copied = En copia, sin seguir el caso ({ $class })
page-add-person-named = Añadir a { $address }
page-add-person = Añadir
page-for = A nombre de
page-for-hint = (para crear { $class } a nombre de otra persona, su dirección: recibirá el mensaje por correo; vacío si es para usted)
page-standard-answer = Respuesta predefinida
page-standard-answer-choose = Respuesta predefinida…
page-insert = Insertar
page-inserted = La respuesta está en el formulario y aún no se ha enviado. Revise el texto y los campos.
page-internal-note = Nota interna
page-line-is-text = Esa línea es texto: enviarla tal cual
page-also-mailed-to = También lo recibe la persona indicada en «A nombre de», { $address }.
page-also-mailed = También lo recibe la persona indicada en «A nombre de».
page-note-mailed-to-nobody = Las notas no se enviarán por correo a <b>nadie</b>.
page-note-mailed-to = Las notas se enviarán por correo a { $people }.
page-is-note = nota interna
page-delivery-waiting = en espera
page-delivery-sent = enviado
page-delivery-delayed = retrasado
page-delivery-refused = rechazado
page-delivery-bounced = devuelto
page-delivery-not-sent = no enviado
page-mail-to = Correo a { $people }

page-subject-trust = (el asunto tiene confianza <code>{ $trust }</code>)
page-change-trust = (con confianza <code>{ $trust }</code>)
page-trust-word-address = sin verificar
page-trust-word-self-key = misma clave
page-trust-word-token = por respuesta
page-trust-word-domain = verificado
page-trust-word-admin-key = avalado
page-trust-why-address = Solo el encabezado From indica quién lo envió, y cualquiera puede falsificarlo.
page-trust-why-self-key = Firmado con la clave que llegó con el primer correo de este usuario.
page-trust-why-token = Responde a un correo que solo se envió a este usuario.
page-trust-why-domain = Lo respalda el dominio de correo del remitente, una autoridad de certificación de confianza o un enlace enviado a su dirección.
page-trust-why-admin-key = Probado con una clave o un enlace que avala un administrador.
page-session-trust = Lo que haga aquí cuenta como { $badge }
page-roles = Roles
page-least-trust = Confianza mínima
page-trust = Confianza
page-token-relay = retransmisión

page-partly-removed = Se ha quitado. Aún puede estar en los lugares que se indicaron como conservados.
page-merged = Los casos se han fusionado.
page-linked = Los casos se han vinculado en lugar de fusionarse, porque no pueden leerlos las mismas personas.
page-released = El correo se ha liberado.
page-hidden-as-spam = Se ha ocultado como spam. Se puede recuperar desde <a>Spam</a>.
page-is-spam = Este caso está oculto como spam y solo lo ven los moderadores.
page-unlink = Desvincular
page-move-target = Clase o dirección a la que moverlo
page-move-to = Mover a…
page-merge-or-remove = Fusionar o quitar
page-merge-target = Caso con el que fusionarlo
page-redact-hint = Un texto
page-redact-text = Texto que se quiere quitar
page-unlink-item = Desvincular { $item }
page-move = Mover
page-merge-into = Fusionar con
page-redact = Tachar
page-remove-message = Quitar este mensaje
page-delete-file-named = Eliminar { $file }
page-for-good = Esto no se puede deshacer.
page-out-of-reach = No afecta al correo ya enviado ni a las copias de seguridad anteriores.
page-removal-deleted = Esto se elimina
page-removal-changed = Esto se modifica
page-removal-lost = También se pierde este correo retenido o rechazado
page-removal-kept = Esto se conserva y aún puede contenerlo
page-mail-numbered = Correo { $id }
page-place-change = Cambio
page-place-item = La conversación
page-place-values = Las propiedades
page-place-log-row = Una fila del registro de correo
page-place-raw-mail = Correo original
page-place-of-item = { $place } de { $item }
page-more-places = Y { $count } más. El comando muestra la lista completa con <code>--dry-run</code>.

page-outcome-is-created = creado
page-outcome-is-updated = actualizado
page-outcome-is-duplicate = duplicado
page-outcome-is-answered = respondido
page-outcome-is-ignored = ignorado
page-outcome-is-held = retenido
page-outcome-is-refused = rechazado
page-outcome = Resultado
page-held-and-refused = Retenidos y rechazados
page-only-held = Retenidos
page-only-refused = Rechazados
page-withheld = (usted no puede leerlo)
page-no-held-mail = No hay correo en espera.
page-no-sender = sin remitente
page-readers = Quién puede leerlo: { $people }
page-its-text = Texto
page-why = Motivo
page-held-from = Dice ser de { $address } y llegó el { $time }.
page-held-from-nobody = No indica remitente y llegó el { $time }.
page-withheld-text = Puede liberar o descartar este correo, pero no leerlo: va dirigido a un caso, o a una parte de un caso, que usted no puede ver. Quién puede leerlo: { $people }.
page-no-text = (ninguno legible)
page-held-files = Archivos: { $names }
page-release = Liberar
page-discard = Descartar

page-period = Del { $since } al { $until }
page-open-at-end = Abiertos al final
page-still-open = Abiertos
page-opened = Creados
page-closed = Cerrados
page-periods = Períodos
page-since = Desde
page-until = Hasta
page-by = Por
page-week-only = solo semana
page-show = Mostrar
page-answer-median = Primera respuesta, mediana
page-close-median = Hasta el cierre, mediana
page-answered-in-time = Respondidos a tiempo
page-items-by-week = Casos por semana
page-answer-by-week = Primera respuesta por semana
page-median = Mediana
page-by-week = Por semana
page-most-within = 90 % en un máximo de { $span }
page-some-of-all = { $count } de { $all }
page-count-chart = Casos creados y cerrados cada semana. Las cifras están en la tabla de abajo.
page-answer-chart = Mediana del tiempo hasta la primera respuesta en cada semana. Las cifras están en la tabla de abajo.
page-by-property = Por { $property }
page-more-groups =
    { $count ->
        [one] Aquí se omite { $count } más. El comando y la API dan la lista completa.
       *[other] Aquí se omiten { $count } más. El comando y la API dan la lista completa.
    }
page-week-of = Semana del
page-more-weeks =
    { $count ->
        [one] Aquí se omite { $count } semana anterior, que sí cuenta en los totales.
       *[other] Aquí se omiten { $count } semanas anteriores, que sí cuentan en los totales.
    }
page-report-footnote = Las semanas empiezan el lunes, así que la primera y la última pueden estar incompletas. Solo se cuenta lo que usted puede ver.
page-first-answer = Primera respuesta
page-to-close = Hasta el cierre
page-column-median = mediana
page-column-most = 90 % en
page-in-time = A tiempo
page-empty-period = No hay nada en este período.
page-days =
    { $count ->
        [one] { $count } día
       *[other] { $count } días
    }
page-weeks =
    { $count ->
        [one] { $count } semana
       *[other] { $count } semanas
    }
page-bar = { $series }, semana del { $week }: { $value }
page-no-group = (sin valor)
page-share = { $percent } %
page-in-seconds = { $seconds } s
page-in-minutes = { $minutes } min
page-in-hours = { $hours } h
page-in-hours-and-minutes = { $hours } h { $minutes } min
page-in-days = { $days } d
page-in-days-and-hours = { $days } d { $hours } h

page-choose-answer = Elija primero una respuesta predefinida de la lista.
page-answer-unfit = Esa respuesta cambia el campo { $property } a «{ $value }», un valor que este caso no admite.
page-merge-question = ¿Fusionar { $from } con { $into }?
page-merge-text = { $into } recibe los mensajes y los seguidores de { $from }.
page-link-text = No pueden leerlos las mismas personas, así que solo se vinculan. El vínculo se puede quitar después.
page-merge = Fusionar
page-link-them = Vincularlos
page-move-question = ¿Mover { $item } a { $class } ({ $address })?
page-move-widens = Podrán leerlo más personas. Puede devolverlo a su lugar, pero lo que hayan leído no tiene vuelta atrás.
page-move-narrows = No tendrá lectores nuevos.
page-redact-question = ¿Quitar «{ $text }» de { $item }?
page-redact-consequence = Se sustituye dondequiera que aparezca en el caso. Se eliminan los correos originales que lo contienen, y también los archivos que lo contienen y no son de texto.
page-redact-confirm = Quitar el texto
page-remove-message-question = ¿Quitar este mensaje de { $user }?
page-remove-message-text = Empieza así: «{ $text }». También se quitan sus archivos y las citas que se hayan hecho de él.
page-remove-message-confirm = Quitar el mensaje
page-delete-file-question = ¿Eliminar { $file }?
page-delete-file-text = Se eliminan todas las copias que hay en { $item }, junto con los correos originales que las trajeron.
page-delete-file-confirm = Eliminar el archivo
page-delete-question = ¿Eliminar { $items }?
page-delete-text = También se eliminan todos los mensajes, archivos y correos originales.
page-tick-first = Primero marque entre 1 y { $most } casos.
page-choose-change = Elija qué quiere cambiar.
page-discard-withheld-question = ¿Descartar este correo?
page-discard-question = ¿Descartar «{ $subject }»?
page-discard-text = Es de { $address }, a quien no se avisará.
page-discard-text-no-sender = No indica remitente, así que no se avisará a nadie.
page-discard-confirm = Descartar el correo
page-choose-trust = Elija un nivel de confianza de la lista.
