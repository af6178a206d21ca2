signature-earned-nothing = Su firma no sirvió como prueba: { $fault }.
token-earned-nothing = El token de la dirección no sirvió como prueba: { $fault }.
    .customer = El código de la dirección de respuesta no sirvió como prueba: { $fault }.
domain-earned-nothing = La prueba de su dominio no se tuvo en cuenta: { $fault }.
subject-not-signed = El asunto no está firmado: ponga el comando en el texto firmado, en una línea como "/set status=resolved".
partly-signed = Solo está firmada una parte del correo: fírmelo completo.
prove-by-key = Firme el correo con una clave OpenPGP o un certificado S/MIME que haya aprobado un administrador, con los comandos en una línea "/set" del texto firmado.
    .customer = Firme el correo con una clave que hayamos aprobado.
prove-by-key-or-domain = Firme el correo con una clave OpenPGP o un certificado S/MIME que haya aprobado un administrador, con los comandos en una línea "/set" del texto firmado, o envíelo por los servidores de su propio dominio.
    .customer = Envíelo a través de su propio proveedor de correo o fírmelo con una clave que hayamos aprobado.
prove-by-any-way = Firme el correo con una clave OpenPGP o un certificado S/MIME que haya aprobado un administrador, con los comandos en una línea "/set" del texto firmado, envíelo por los servidores de su propio dominio o responda a una notificación sobre el caso.
    .customer = Responda a uno de nuestros correos sobre su solicitud o envíe el mensaje a través de su propio proveedor de correo.

signature-not-trusted = Firma no fiable: { $fault }.
signature-unreadable = la firma no se puede leer
signature-not-on-text = la firma no es la de un texto
signature-key-unknown = la clave { $id } es desconocida: no está registrada para este remitente
signature-key-revoked = la clave { $fingerprint } está revocada
signature-key-unfit = la clave { $fingerprint } { $fault }
signature-in-future = la firma tiene una fecha futura ({ $made })
signature-expired = la firma ha caducado
signature-critical = la firma tiene una notación o un subpaquete críticos que no se admiten
signature-too-old = la firma es demasiado antigua: data del { $made } y solo vale { $days ->
        [one] { $days } día
       *[other] { $days } días
    }
signature-for-other-recipients = la firma indica sus destinatarios previstos, y no llegó cifrada para el sistema como uno de ellos
signature-mismatch = la firma no coincide: el correo se alteró después de firmarlo
signature-weak = la firma es débil ({ $algorithms })
signature-unsupported = la firma es de un tipo que no se admite (versión { $version })
signature-key-pending = la clave { $fingerprint } está pendiente: ningún administrador la ha aprobado
signature-replayed = la firma ya se había usado: es una repetición. Para enviar un mismo texto a varias incidencias, ponga el número de cada una en el texto firmado
signature-forgotten = la firma es demasiado antigua para saber si ya se había usado
signature-on-mime-part = el texto firmado empieza con encabezados MIME y podría ser parte de otro correo: ponga una frase al principio
signature-repeated-label = el correo tiene dos encabezados Content-Type o Content-Transfer-Encoding en una misma parte
signature-other-text = los bytes firmados no se leen como indican el juego de caracteres y los encabezados sin firmar del correo: firme en UTF-8 o use PGP/MIME
signature-other-files = los bytes firmados contienen archivos distintos de los que indican los encabezados sin firmar del correo
signature-other-commands = que un comando del texto firmado sea suyo depende del asunto, que no está firmado
signature-partial = la firma solo cubre una parte del correo, y cualquiera podría haber añadido el resto
signature-outside-ciphertext = está fuera del texto cifrado: firme primero y cifre después
signature-lost = el correo firmado perdió por el camino la parte con la firma
signature-inside-html = el texto firmado está dentro de HTML: envíe texto sin formato o use PGP/MIME
signature-bad-armour = la armadura del texto firmado está dañada o tiene un encabezado distinto de Hash y Charset
signature-other-author = los encabezados firmados indican otro autor
signature-other-addressee = los encabezados firmados dirigen el correo a otro destinatario

token-other-item = corresponde a un caso distinto del que indica el correo
    .customer = corresponde a una solicitud distinta de la que indica el correo
token-ended = ya no es válido o es de otra persona: responda desde su propia dirección a nuestro último correo sobre el caso
    .customer = ya no es válido o es de otra persona: responda desde su propia dirección a nuestro último correo sobre la solicitud

domain-forwarded = el remitente del sobre es un servicio de reenvío u otro buzón, y no el autor
domain-several-authors = el correo no tiene exactamente un encabezado From con un solo autor
domain-repeated-header = el correo tiene varios encabezados { $header }
dkim-weak = la firma DKIM no cuenta, porque { $weakness }
dkim-testing = su clave tiene t=y, que la marca como clave de prueba
dkim-length-limit = tiene l=, lo que permite añadir texto
dkim-few-headers = no cubre Subject y From
dkim-sha1 = usa SHA-1
domain-dns-failure = un error de DNS impidió comprobarla, así que vuelva a enviar el correo
domain-malformed-headers = los encabezados están mal formados, así que el servidor de retransmisión pudo comprobar unos distintos de los que leemos
domain-signature-missing = el correo no tiene esa firma
domain-unsigned-labels = la firma no cubre Content-Type o Content-Transfer-Encoding, y sin ellos el correo se lee de otra forma. Su administrador de correo puede añadir ambos a los encabezados firmados
domain-unsigned-space = el correo se lee de otra forma sin los espacios en blanco que la firma no cubre
domain-odd-bytes = un encabezado firmado tiene caracteres de control o no está en UTF-8
domain-other-from = el From firmado indica a otra persona
domain-not-addressed = ningún To o Cc firmado indica la dirección a la que llegó el correo
domain-unsigned-thread = el caso se identifica por In-Reply-To o References, que no están firmados
domain-unsigned-note = solo un encabezado sin firmar lo convierte en nota
domain-replayed = otra versión de este correo ya surtió efecto: es una repetición
domain-form = procede de un formulario que cualquiera puede completar
domain-other-author = el autor no es el del encabezado From exterior

encrypted-too-large = Una vez descifrado, supera el límite de { $bytes } bytes.
encrypted-damaged = El mensaje OpenPGP que contiene está dañado. Vuelva a enviarlo.
encrypted-no-key = Este sistema no tiene clave OpenPGP; envíe el correo sin cifrar.
encrypted-only-signed = Está firmado en formato binario, y no cifrado. Fírmelo con PGP/MIME o gpg --clearsign.
encrypted-to-other-key = Cífrelo con la clave { $fingerprint }.
encrypted-badly = Está cifrado con la clave correcta, pero está dañado o su algoritmo no es AES. Vuelva a cifrarlo con AES (gpg --cipher-algo AES256).
encrypted-perhaps-badly = { $advice } Si ya lo hizo, está dañado o su algoritmo no es AES. Vuelva a cifrarlo con AES (gpg --cipher-algo AES256).
encrypted-too-many = El límite es de { $most } archivos y bloques cifrados.
encrypted-came-before = El mismo texto cifrado ya llegó en otro correo. Vuelva a cifrarlo.
encrypted-by-another = Indica un autor distinto del de From, o lo ha firmado otro usuario.
encrypted-passed-on = Está citado o dentro de un archivo. Adjúntelo por separado o póngalo en su propio texto.
