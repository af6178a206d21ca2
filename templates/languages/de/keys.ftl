key-is-revoked = ist widerrufen
key-has-expired = ist abgelaufen
key-is-weak = ist zu schwach ({ $cause })
key-cannot-sign = kann nicht signieren ({ $cause })

key-unusable = Der Schlüssel ist nicht verwendbar: { $fault }
key-other-version = Er hat die Version { $version }, unterstützt werden aber nur die Versionen 4 und 6
key-other-algorithm = Sein Algorithmus wird nicht unterstützt ({ $cause })
key-damaged = Er ist beschädigt ({ $cause })
key-too-long = Er ist zu lang, denn RSA darf höchstens 8192 Bit haben
key-too-many-signatures = Er hat mehr als { $most } Eigensignaturen
key-bad-self-signature = Seine Eigensignatur lässt sich nicht prüfen ({ $cause })
key-no-user-id = Er hat keine selbst signierte Benutzerkennung
key-kinds-that-work = Geeignet sind Schlüssel aus "gpg --quick-generate-key NAME future-default".
key-no-encryption-subkey = Er hat keinen Unterschlüssel zum Verschlüsseln
key-cannot-unlock = Er lässt sich nicht entsperren ({ $cause })
key-for-anonymous = anonymous kann keinen Schlüssel haben
key-several-in-file = Die Datei enthält { $count } Schlüssel
key-export-one = Exportieren Sie nur den gewünschten.
key-private = Die Datei enthält einen privaten Schlüssel
key-give-public = Geben Sie den öffentlichen an: gpg --export --armor.
key-none-in-file = Die Datei enthält keinen verwendbaren öffentlichen OpenPGP-Schlüssel und kein verwendbares S/MIME-Zertifikat
key-how-to-export = Exportieren Sie einen Schlüssel mit gpg --export --armor oder ein Zertifikat als Datei im Format .cer oder .pem.
key-with-fingerprint = ein Schlüssel mit dem Fingerabdruck „{ $fingerprint }“
key-of-several = Dieser Schlüssel ist bei { $users } hinterlegt
key-name-user = Wählen Sie einen Benutzer mit --user.
key-revoked = Dieser Schlüssel ist widerrufen
key-add-new = Fügen Sie einen neuen Schlüssel hinzu.
key-cannot-encrypt = Mit diesem Schlüssel lässt sich nichts verschlüsseln ({ $cause }). Ohne einen weiteren erhält { $username } zu vertraulichen Vorgängen nur Hinweise
key-revoked-twin = das widerrufene Zertifikat { $fingerprint } hat denselben privaten Schlüssel. Wer ihn besitzt, kann als { $username } signieren
key-names-no-address = dieses Zertifikat nennt keine Adresse von { $username }
key-earns-nothing = Signaturen dieses Schlüssels zählen nicht: er { $fault }
key-shared = Dieser Schlüssel ist auch bei { $holders } hinterlegt. Wer ihn besitzt, kann als { $username } signieren und die verschlüsselten E-Mails an { $username } lesen
key-too-large = Ein Schlüssel darf höchstens { $kibibytes } KiB groß sein. Exportieren Sie ihn mit --export-options export-minimal.
keys-waiting = { $count ->
    [one] { $count } Ihrer Schlüssel wartet auf Bestätigung
   *[other] { $count } Ihrer Schlüssel warten auf Bestätigung
}
key-remove-one = Entfernen Sie zuerst einen.
key-not-yours = Sie haben keinen Schlüssel „{ $fingerprint }“
key-stays-on-record = Ein widerrufener Schlüssel bleibt gespeichert, damit er nicht erneut hinterlegt werden kann
