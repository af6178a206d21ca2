key-words = clave claves subclave subclaves llave llaves certificado certificados pgp openpgp gpg gnupg caducidad caducidades vencimiento vencimientos expiración
key-update-words = nuevo nueva actualizada actualizado prorrogada prorrogado renovada renovado adjunto adjunta
subject-key-news = Sobre su clave
key-news-updated = Su clave { $fingerprint } se ha actualizado.
key-news-revoked = Su clave { $fingerprint } está revocada y ya no es válida.
key-news-subkey-revoked = Una subclave de su clave { $fingerprint } está revocada y ya no es válida.
key-news-successor = Su nueva clave { $fingerprint } espera la aprobación de un administrador, a quien se informa de que su clave anterior la respalda.
key-news-pending = Su clave { $fingerprint } se ha guardado y será válida cuando la apruebe un administrador.
key-news-not-filed = No se ha registrado nada más de su correo. Si decía algo más, envíelo en un correo aparte.
remark-key-not-taken = No se ha aceptado una clave de su correo. Queda registrada con el resto, donde otras personas pueden leerla.
remark-nothing-revoked = No se ha revocado ninguna clave. "/revoke" debe ir solo en su línea, en un correo firmado por completo con la clave que se quiere revocar.

subject-successor = Una nueva clave de { $username } está pendiente de aprobación
successor-vouched = { $username } ha enviado una clave nueva en un correo firmado con su clave aprobada { $old }:
successor-waits = Quien hubiera robado la clave anterior podría hacer lo mismo, así que la nueva aún no es válida. Si tiene la certeza de que es auténtica, apruébela:

subject-own-key-expiry = La clave de { $tracker } caduca pronto
own-key-expiry = Esta clave de { $tracker } caduca el { $day }. Después, nadie podrá enviarle correo cifrado:
own-key-expiry-remedy = { $kind ->
    [smime] Ponga un certificado nuevo y su clave en primer lugar en smime.certificate y smime.key, conserve los anteriores y recargue la configuración.
   *[openpgp] Importe una copia prorrogada con "postern tracker-key import" o ejecute "postern tracker-key generate --replace".
}

subject-key-expiry = Su clave en { $tracker } caduca pronto
key-expiry = Esta clave suya, o una subclave que necesita, caduca el { $day }. Después, { $tracker } no podrá usarla como hasta ahora:
key-expiry-remedy = { $kind ->
    [smime] Obtenga un certificado nuevo y envíelo como archivo adjunto a { $address }, en un correo firmado con el anterior.
   *[openpgp] Prorrogue la clave o cree una nueva, y envíela como archivo adjunto a { $address }, en un correo firmado con la anterior.
}
key-expiry-remedy-unapproved = Prorróguela o sustitúyala, y entregue el resultado a un administrador de { $tracker }.
key-expiry-upload = También puede subir el archivo aquí:

page-our-keys = Nuestras claves
page-our-keys-text = Con ellas puede cifrar los correos que nos envíe y comprobar nuestras firmas.
page-download-key = Descargar
page-key-ends = válida hasta el { $day }
page-key-lasts = no caduca
page-key-vouched = La clave aprobada <code>{ $fingerprint }</code> la ha respaldado en un correo firmado.
page-key-vouched-once = La clave <code>{ $fingerprint }</code> la respaldó, pero ya no está aprobada.
