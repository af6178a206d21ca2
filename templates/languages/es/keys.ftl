key-is-revoked = está revocada
key-has-expired = ha caducado
key-is-weak = es débil ({ $cause })
key-cannot-sign = no sirve para firmar ({ $cause })

key-unusable = la clave no se puede usar: { $fault }
key-other-version = es de la versión { $version }, y solo se admiten las versiones 4 y 6
key-other-algorithm = su algoritmo no es compatible ({ $cause })
key-damaged = está dañada ({ $cause })
key-too-long = sus números son demasiado largos: RSA puede tener hasta 8192 bits
key-too-many-signatures = tiene más de { $most } autofirmas
key-bad-self-signature = su autofirma no se puede verificar ({ $cause })
key-no-user-id = no tiene ningún identificador de usuario autofirmado
key-kinds-that-work = Sirven las claves creadas con "gpg --quick-generate-key NAME future-default".
key-no-encryption-subkey = no tiene subclave de cifrado
key-cannot-unlock = no se puede desbloquear ({ $cause })
key-for-anonymous = anonymous no puede tener claves
key-several-in-file = el archivo contiene { $count } claves
key-export-one = Exporte solo la que quiere usar.
key-private = el archivo contiene una clave privada
key-give-public = Entregue la pública: gpg --export --armor.
key-none-in-file = el archivo no contiene ninguna clave pública OpenPGP ni ningún certificado S/MIME utilizables
key-how-to-export = Exporte una clave con gpg --export --armor, o un certificado como archivo .cer o .pem.
key-with-fingerprint = una clave con la huella «{ $fingerprint }»
key-of-several = esta clave figura a nombre de { $users }
key-name-user = Indique un usuario con --user.
key-revoked = esta clave está revocada
key-add-new = Añada una clave nueva.
key-cannot-encrypt = con esta clave no se puede cifrar nada ({ $cause }). Si no tiene otra, { $username } solo recibirá avisos de los casos confidenciales, sin su contenido
key-revoked-twin = el certificado revocado { $fingerprint } tiene la misma clave privada. Quien la posea puede firmar como { $username }
key-names-no-address = este certificado no menciona ninguna dirección de { $username }
key-earns-nothing = las firmas de esta clave no cuentan: { $fault }
key-shared = esta clave también figura a nombre de { $holders }. Quien la tenga puede firmar como { $username } y leer el correo cifrado para { $username }
key-too-large = Una clave puede ocupar { $kibibytes } KiB como máximo. Expórtela con --export-options export-minimal.
keys-waiting = { $count ->
    [one] tiene { $count } clave pendiente de aprobación
   *[other] tiene { $count } claves pendientes de aprobación
}
key-remove-one = Quite una primero.
key-not-yours = usted no tiene la clave «{ $fingerprint }»
key-stays-on-record = una clave revocada queda registrada para que no pueda volver a usarse
