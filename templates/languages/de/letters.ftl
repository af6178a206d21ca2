letter-from = { $author } (über { $desk })

letter-greeting = Guten Tag!
letter-received =
    Guten Tag,

    vielen Dank für Ihre Nachricht. Wir führen sie als Anfrage { $reference } und melden uns bei Ihnen.
letter-follow = Den Stand Ihrer Anfrage sehen Sie hier:
letter-reply = Wenn Sie etwas ergänzen möchten, antworten Sie einfach auf diese E-Mail.
letter-name-it = Bitte geben Sie bei Rückfragen „Anfrage { $reference }“ an.
letter-reference = Anfrage { $reference }

letter-passed-on = Ihre E-Mail wurde an uns weitergeleitet. Wir führen sie als Anfrage { $reference }. Sie schrieben:
letter-opened-for-you = Wir haben für Sie die Anfrage { $reference } erstellt.
letter-joined = Sie erhalten ab jetzt die E-Mails zur Anfrage { $reference }.
letter-news = Zur Anfrage { $reference } gibt es Neuigkeiten.
letter-subject = Betreff: { $subject }
letter-began-with = { $author } schrieb zu Beginn:
letter-file = Anhang: { $name }
letter-large-file = Die Datei { $name } ist zu groß für eine E-Mail. Sie können sie hier herunterladen:
letter-lost-file = Die Datei { $name } ist zu groß für eine E-Mail und deshalb nicht angehängt.

letter-status = { $state ->
    [closed] Wir haben Ihre Anfrage abgeschlossen.
   *[open] { $status ->
        [waiting] Wir warten auf Ihre Antwort.
       *[other] Ihre Anfrage hat jetzt den Status „{ $label }“.
    }
}
letter-set = { $name ->
    [title] Der Betreff lautet jetzt: { $value }
    [assignedto] { $value } kümmert sich jetzt um Ihre Anfrage.
    [superseder] Wir bearbeiten Ihr Anliegen in der Anfrage { $value } weiter.
   *[other] Die Angabe „{ $label }“ lautet jetzt: { $value }
}
letter-cleared = Wir haben die Angabe „{ $label }“ entfernt.
letter-added = { $name ->
    [nosy] E-Mails zu dieser Anfrage gehen jetzt auch an { $values }.
   *[other] Unter „{ $label }“ hinzugefügt: { $values }.
}
letter-removed = { $name ->
    [nosy] E-Mails zu dieser Anfrage gehen nicht mehr an { $values }.
   *[other] Unter „{ $label }“ entfernt: { $values }.
}
