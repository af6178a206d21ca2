certificate-is-revoked = está revocado
certificate-on-list = ha sido revocado por su autoridad de certificación
certificate-has-expired = caducó el { $day }
certificate-not-yet-valid = no es válido antes del { $day }
certificate-is-weak = es débil ({ $cause })
certificate-other-algorithm = tiene una clave que no se admite ({ $algorithm })
certificate-critical = tiene una extensión crítica que no se admite ({ $extension })
certificate-not-for-mail = no sirve para proteger el correo
certificate-cannot-sign = no sirve para firmar
certificate-cannot-encrypt = no sirve para cifrar
certificate-no-authority = no puede emitir certificados
certificate-path-too-long = no permite tantas autoridades subordinadas
certificate-other-names = no puede respaldar estos nombres
certificate-unvouched = ya no tiene respaldo: { $doubt }

smime-certificate-unfit = el certificado { $fingerprint } { $fault }
smime-no-certificate = la firma llegó sin su certificado ({ $id }), que no está registrado para este remitente
smime-other-algorithm = el algoritmo de la firma no se admite ({ $algorithm })
smime-undated = la firma no tiene fecha y no hay ningún encabezado Date firmado, así que puede tener cualquier antigüedad
signature-unvouched = ningún administrador ha aprobado el certificado { $fingerprint }, y { $doubt }

smime-no-authority = no lo ha emitido una autoridad de certificación en la que confíe este sistema
smime-other-purpose = la protección del correo no figura entre sus usos
smime-other-address = la dirección del remitente no figura en él
smime-authority-unfit = el certificado de su autoridad «{ $name }» { $fault }
smime-list-stale = la lista de revocación que el sistema tiene de su autoridad «{ $name }» está desactualizada desde el { $day }
smime-list-unverified = el sistema no tiene ninguna lista de revocación completa y con firma válida de la autoridad «{ $name }»

smime-this-certificate = el certificado { $fault }
smime-none-in-file = el archivo no contiene ningún certificado que se pueda leer
smime-how-to-export = Exporte el certificado sin su clave privada, como archivo .cer, .pem o .p7b.

smime-no-key = Está cifrado con S/MIME, y este sistema no tiene certificado. Envíelo sin cifrar.
smime-undecryptable = Vuelva a cifrarlo, con S/MIME y AES, para el certificado actual de este sistema.
smime-not-whole = S/MIME solo se descifra si abarca todo el correo. Vuelva a cifrarlo y envíelo sin añadirle nada.
