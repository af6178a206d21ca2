key-words = schlüssel schlüssels schlüsseln schluessel unterschlüssel unterschlüssels zertifikat zertifikats zertifikate zertifikaten pgp openpgp gpg gnupg ablaufdatum ablaufdaten gültigkeitsdauer
key-update-words = neu neue neuer neuen neues aktualisiert aktualisierte aktualisierter aktualisierten verlängert verlängerte verlängerter verlängerten verlängertes erneuert erneuertes anbei angehängt
subject-key-news = Zu Ihrem Schlüssel
key-news-updated = Ihr Schlüssel { $fingerprint } ist aktualisiert.
key-news-revoked = Ihr Schlüssel { $fingerprint } ist widerrufen und gilt nicht mehr.
key-news-subkey-revoked = Ein Unterschlüssel Ihres Schlüssels { $fingerprint } ist widerrufen und gilt nicht mehr.
key-news-successor = Ihr neuer Schlüssel { $fingerprint } wartet auf die Bestätigung eines Administrators. Dieser erfährt, dass Ihr alter Schlüssel für den neuen bürgt.
key-news-pending = Ihr Schlüssel { $fingerprint } ist gespeichert und gilt, sobald ein Administrator ihn bestätigt hat.
key-news-not-filed = Sonst wurde nichts aus Ihrer E-Mail gespeichert. Falls sie mehr enthielt, senden Sie das bitte in einer eigenen E-Mail.
remark-key-not-taken = Ein Schlüssel in Ihrer E-Mail wurde nicht übernommen. Er ist mit dem Rest gespeichert, und andere können ihn dort lesen.
remark-nothing-revoked = Es wurde kein Schlüssel widerrufen. "/revoke" muss allein in einer Zeile stehen, und die ganze E-Mail muss mit dem Schlüssel signiert sein, der widerrufen werden soll.

subject-successor = Ein neuer Schlüssel von { $username } wartet auf Bestätigung
successor-vouched = { $username } hat einen neuen Schlüssel gesendet, in einer E-Mail, die mit dem eigenen bestätigten Schlüssel { $old } signiert ist:
successor-waits = Wer den alten Schlüssel gestohlen hat, könnte dasselbe tun. Deshalb gilt der neue noch nicht. Wenn Sie sicher sind, dass er echt ist, bestätigen Sie ihn:

subject-own-key-expiry = Der Schlüssel von { $tracker } läuft bald ab
own-key-expiry = Dieser Schlüssel von { $tracker } läuft am { $day } ab. Danach kann niemand mehr verschlüsselte E-Mails dorthin senden:
own-key-expiry-remedy = { $kind ->
    [smime] Tragen Sie ein neues Zertifikat und seinen Schlüssel an erster Stelle in smime.certificate und smime.key ein, behalten Sie die alten und laden Sie die Konfiguration neu.
   *[openpgp] Importieren Sie eine verlängerte Kopie mit "postern tracker-key import" oder führen Sie "postern tracker-key generate --replace" aus.
}

subject-key-expiry = Ihr Schlüssel bei { $tracker } läuft bald ab
key-expiry = Ihr folgender Schlüssel oder ein nötiger Unterschlüssel läuft am { $day } ab. Danach kann { $tracker } ihn nicht mehr wie bisher verwenden:
key-expiry-remedy = { $kind ->
    [smime] Besorgen Sie sich ein neues Zertifikat und senden Sie es als Datei an { $address }. Signieren Sie diese E-Mail mit dem alten.
   *[openpgp] Verlängern Sie den Schlüssel oder erzeugen Sie einen neuen und senden Sie ihn als Datei an { $address }. Signieren Sie diese E-Mail mit dem alten.
}
key-expiry-remedy-unapproved = Verlängern oder ersetzen Sie ihn, und geben Sie das Ergebnis einem Administrator von { $tracker }.
key-expiry-upload = Sie können die Datei auch hier hochladen:

page-our-keys = Unsere Schlüssel
page-our-keys-text = Damit können Sie Ihre E-Mails an uns verschlüsseln und unsere Signaturen prüfen.
page-download-key = Herunterladen
page-key-ends = gültig bis { $day }
page-key-lasts = unbefristet gültig
page-key-vouched = Der bestätigte Schlüssel <code>{ $fingerprint }</code> hat in einer signierten E-Mail für ihn gebürgt.
page-key-vouched-once = Der Schlüssel <code>{ $fingerprint }</code> hat für ihn gebürgt, ist aber nicht mehr bestätigt.
