signature-earned-nothing = Ihre Signatur gilt nicht als Nachweis: { $fault }.
token-earned-nothing = Das Token in der Adresse gilt nicht als Nachweis: { $fault }.
    .customer = Die Antwortadresse gilt nicht als Nachweis: { $fault }.
domain-earned-nothing = Der Nachweis Ihrer Domain zählt nicht: { $fault }.
    .customer = Der Nachweis Ihres E-Mail-Anbieters genügt nicht: { $fault }.
subject-not-signed = Der Betreff ist nicht signiert: Schreiben Sie den Befehl in den signierten Text, in eine Zeile wie "/set status=resolved".
partly-signed = Die E-Mail ist nur zum Teil signiert: Signieren Sie sie vollständig.
prove-by-key = Signieren Sie die E-Mail mit einem von einem Administrator bestätigten OpenPGP-Schlüssel oder S/MIME-Zertifikat. Befehle gehören in eine "/set"-Zeile des signierten Textes.
    .customer = Signieren Sie die E-Mail mit einem Schlüssel, den wir bestätigt haben.
prove-by-key-or-domain = Signieren Sie die E-Mail mit einem von einem Administrator bestätigten OpenPGP-Schlüssel oder S/MIME-Zertifikat. Befehle gehören in eine "/set"-Zeile des signierten Textes. Oder senden Sie die E-Mail über die Server Ihrer Domain.
    .customer = Senden Sie die E-Mail über Ihren eigenen E-Mail-Anbieter oder signieren Sie sie mit einem Schlüssel, den wir bestätigt haben.
prove-by-any-way = Signieren Sie die E-Mail mit einem von einem Administrator bestätigten OpenPGP-Schlüssel oder S/MIME-Zertifikat. Befehle gehören in eine "/set"-Zeile des signierten Textes. Sie können die E-Mail auch über die Server Ihrer Domain senden oder auf eine Benachrichtigung zum Vorgang antworten.
    .customer = Antworten Sie auf eine unserer E-Mails zu Ihrer Anfrage oder senden Sie Ihre Nachricht über Ihren eigenen E-Mail-Anbieter.

signature-not-trusted = Signatur nicht vertrauenswürdig: { $fault }.
signature-unreadable = Die Signatur ist nicht lesbar
signature-not-on-text = Die Signatur bezieht sich nicht auf einen Text
signature-key-unknown = Der Schlüssel { $id } ist unbekannt, denn er ist für diesen Absender nicht hinterlegt
signature-key-revoked = Der Schlüssel { $fingerprint } ist widerrufen
signature-key-unfit = Der Schlüssel { $fingerprint } { $fault }
signature-in-future = Das Datum der Signatur liegt in der Zukunft ({ $made })
signature-expired = Die Signatur ist abgelaufen
signature-critical = Die Signatur enthält eine kritische Notation oder ein kritisches Unterpaket, das nicht unterstützt wird
signature-too-old = Die Signatur ist zu alt. Sie stammt vom { $made } und gilt { $days ->
        [one] { $days } Tag
       *[other] { $days } Tage
    }
signature-for-other-recipients = Die Signatur nennt ihre vorgesehenen Empfänger, kam aber nicht verschlüsselt an dieses System als einen davon
signature-mismatch = Die Signatur passt nicht, denn die E-Mail wurde nach dem Signieren verändert
signature-weak = Die Signatur ist zu schwach ({ $algorithms })
signature-unsupported = Diese Art von Signatur wird nicht unterstützt (Version { $version })
signature-key-pending = Der Schlüssel { $fingerprint } ist noch von keinem Administrator bestätigt
    .customer = Wir haben den Schlüssel { $fingerprint } noch nicht bestätigt
signature-replayed = Die Signatur wurde schon einmal verwendet. Um einen Text an mehrere Vorgänge zu senden, schreiben Sie jeweils die Nummer des Vorgangs in den signierten Text
    .customer = Die Signatur wurde schon einmal verwendet. Um einen Text zu mehreren Anfragen zu senden, schreiben Sie jeweils die Nummer der Anfrage in den signierten Text
signature-forgotten = Die Signatur ist zu alt, um festzustellen, ob sie schon einmal verwendet wurde
signature-on-mime-part = Der signierte Text beginnt mit MIME-Kopfzeilen und könnte deshalb Teil einer anderen E-Mail sein. Stellen Sie einen Satz voran
signature-repeated-label = Ein Teil der E-Mail hat zwei Kopfzeilen Content-Type oder Content-Transfer-Encoding
signature-other-text = Die signierten Daten passen nicht zum Zeichensatz und zu den Kopfzeilen der E-Mail, die nicht signiert sind. Signieren Sie in UTF-8 oder verwenden Sie PGP/MIME
signature-other-files = Die signierten Daten enthalten andere Dateien, als die nicht signierten Kopfzeilen angeben
signature-other-commands = Ob ein Befehl im signierten Text von Ihnen stammt, hängt vom nicht signierten Betreff ab
signature-partial = Die Signatur deckt nur einen Teil der E-Mail ab, und den Rest könnte jeder hinzugefügt haben
signature-outside-ciphertext = Die Signatur steht außerhalb des verschlüsselten Textes. Signieren Sie zuerst und verschlüsseln Sie dann
signature-lost = Die signierte E-Mail hat unterwegs ihren Signaturteil verloren
signature-inside-html = Der signierte Text steht innerhalb von HTML. Senden Sie reinen Text oder verwenden Sie PGP/MIME
signature-bad-armour = Die ASCII-Hülle um den signierten Text ist beschädigt oder hat eine andere Kopfzeile als Hash und Charset
signature-other-author = Die signierten Kopfzeilen nennen einen anderen Verfasser
signature-other-addressee = Die signierten Kopfzeilen nennen einen anderen Empfänger

token-other-item = Es gehört zu einem anderen Vorgang als dem, den die E-Mail nennt
    .customer = Sie gehört zu einer anderen Anfrage als der, die Ihre E-Mail nennt
token-ended = Es gilt nicht mehr oder gehört jemand anderem. Antworten Sie von Ihrer eigenen Adresse auf unsere neueste E-Mail zum Vorgang
    .customer = Sie gilt nicht mehr oder gehört jemand anderem. Antworten Sie von Ihrer eigenen Adresse auf unsere neueste E-Mail zur Anfrage

domain-forwarded = Der Umschlagabsender ist nicht der Verfasser, sondern eine Weiterleitung oder ein anderes Postfach
domain-several-authors = Die E-Mail hat nicht genau eine Kopfzeile From mit genau einem Verfasser
domain-repeated-header = Die E-Mail hat mehrere Kopfzeilen { $header }
dkim-weak = DKIM bleibt unberücksichtigt, weil { $weakness }
dkim-testing = der Schlüssel mit t=y als Test gekennzeichnet ist
dkim-length-limit = die Signatur l= enthält und sich deshalb Text anfügen lässt
dkim-few-headers = die Signatur Subject und From nicht abdeckt
dkim-sha1 = die Signatur SHA-1 verwendet
domain-dns-failure = Ein DNS-Fehler hat die Prüfung verhindert. Senden Sie die E-Mail noch einmal
domain-malformed-headers = Die Kopfzeilen sind fehlerhaft, sodass der vorgeschaltete Server andere geprüft haben könnte, als wir lesen
domain-signature-missing = Die E-Mail hat keine solche Signatur
domain-unsigned-labels = Die Signatur lässt Content-Type oder Content-Transfer-Encoding aus, und ohne diese liest sich die E-Mail anders. Ihr E-Mail-Administrator kann beide in die signierten Kopfzeilen aufnehmen
domain-unsigned-space = Ohne den Leerraum, den die Signatur nicht festlegt, liest sich die E-Mail anders
domain-odd-bytes = Eine signierte Kopfzeile enthält Steuerzeichen oder ist nicht in UTF-8
domain-other-from = Die signierte Kopfzeile From nennt jemand anderen
domain-not-addressed = Keine signierte Kopfzeile To oder Cc nennt die Adresse, an der die E-Mail einging
domain-unsigned-thread = Der Vorgang ergibt sich aus In-Reply-To oder References, und diese sind nicht signiert
domain-unsigned-note = Nur eine nicht signierte Kopfzeile macht die E-Mail zur Notiz
domain-replayed = Diese E-Mail wurde in anderer Form schon einmal verarbeitet
domain-form = Die E-Mail stammt aus einem Formular, das jeder ausfüllen kann
domain-other-author = Der Verfasser ist ein anderer als in der äußeren Kopfzeile From

encrypted-too-large = Entschlüsselt überschreitet sie die Grenze von { $bytes } Byte.
encrypted-damaged = Die enthaltene OpenPGP-Nachricht ist beschädigt. Senden Sie sie noch einmal.
encrypted-no-key = Dieses System hat keinen OpenPGP-Schlüssel; senden Sie die E-Mail unverschlüsselt.
encrypted-only-signed = Der Inhalt ist binär signiert und nicht verschlüsselt. Signieren Sie ihn mit PGP/MIME oder gpg --clearsign.
encrypted-to-other-key = Verschlüsseln Sie den Inhalt mit dem Schlüssel { $fingerprint }.
encrypted-badly = Der Inhalt ist mit dem richtigen Schlüssel verschlüsselt, aber er ist beschädigt, oder das Verfahren ist nicht AES. Verschlüsseln Sie ihn erneut mit AES (gpg --cipher-algo AES256).
encrypted-perhaps-badly = { $advice } Falls Sie das getan haben, ist er beschädigt, oder das Verfahren ist nicht AES. Verschlüsseln Sie ihn erneut mit AES (gpg --cipher-algo AES256).
encrypted-too-many = Erlaubt sind höchstens { $most } verschlüsselte Dateien und Blöcke.
encrypted-came-before = Derselbe verschlüsselte Text kam schon mit einer anderen E-Mail. Verschlüsseln Sie den Inhalt erneut.
encrypted-by-another = Der Inhalt nennt einen anderen Verfasser als die Kopfzeile From, oder ein anderer Benutzer hat ihn signiert.
encrypted-passed-on = Der Inhalt ist zitiert oder steht in einer Datei. Hängen Sie ihn einzeln an oder setzen Sie ihn in Ihren eigenen Text.
