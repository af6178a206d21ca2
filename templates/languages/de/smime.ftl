certificate-is-revoked = ist widerrufen
certificate-on-list = wurde von seiner Zertifizierungsstelle widerrufen
certificate-has-expired = ist am { $day } abgelaufen
certificate-not-yet-valid = ist erst ab dem { $day } gültig
certificate-is-weak = ist zu schwach ({ $cause })
certificate-other-algorithm = hat einen Schlüssel, der nicht unterstützt wird ({ $algorithm })
certificate-critical = hat eine kritische Erweiterung, die nicht unterstützt wird ({ $extension })
certificate-not-for-mail = ist nicht für den Schutz von E-Mails bestimmt
certificate-cannot-sign = ist nicht zum Signieren bestimmt
certificate-cannot-encrypt = ist nicht zum Verschlüsseln bestimmt
certificate-no-authority = darf keine Zertifikate ausstellen
certificate-path-too-long = erlaubt nicht so viele untergeordnete Zertifizierungsstellen
certificate-other-names = darf für diese Namen nicht bürgen
certificate-unvouched = ist nicht mehr beglaubigt: { $doubt }

smime-certificate-unfit = Das Zertifikat { $fingerprint } { $fault }
smime-no-certificate = Der Signatur fehlt ihr Zertifikat ({ $id }), und es ist für diesen Absender nicht hinterlegt
smime-other-algorithm = Der Algorithmus der Signatur wird nicht unterstützt ({ $algorithm })
smime-undated = Die Signatur nennt keinen Zeitpunkt, und keine Kopfzeile Date ist signiert. Sie kann also beliebig alt sein
signature-unvouched = Das Zertifikat { $fingerprint } ist von keinem Administrator bestätigt. { $doubt }
    .customer = Wir haben das Zertifikat { $fingerprint } nicht bestätigt. { $doubt }

smime-no-authority = Es stammt von keiner Zertifizierungsstelle, der dieses System vertraut
smime-other-purpose = Es nennt den Schutz von E-Mails nicht als Verwendungszweck
smime-other-address = Es nennt die Adresse des Absenders nicht
smime-authority-unfit = Das Zertifikat seiner Zertifizierungsstelle „{ $name }“ { $fault }
smime-list-stale = Die hier hinterlegte Sperrliste seiner Zertifizierungsstelle „{ $name }“ ist seit dem { $day } veraltet
smime-list-unverified = Für seine Zertifizierungsstelle „{ $name }“ ist hier keine vollständige Sperrliste mit gültiger Signatur hinterlegt

smime-this-certificate = Das Zertifikat { $fault }
smime-none-in-file = Die Datei enthält kein lesbares Zertifikat
smime-how-to-export = Exportieren Sie das Zertifikat ohne seinen privaten Schlüssel als Datei im Format .cer, .pem oder .p7b.

smime-no-key = Sie ist mit S/MIME verschlüsselt, und dieses System hat kein Zertifikat. Senden Sie die E-Mail unverschlüsselt.
smime-undecryptable = Verschlüsseln Sie die E-Mail erneut, mit S/MIME und AES, für das aktuelle Zertifikat dieses Systems.
smime-not-whole = S/MIME wird nur entschlüsselt, wenn es die ganze E-Mail umfasst. Verschlüsseln Sie die E-Mail erneut und senden Sie sie ohne Zusätze.
