stranger-unknown = Die Adresse { $address } ist hier nicht bekannt. Bitte { $ways }.
stranger-use-registered = schreiben Sie von Ihrer registrierten Adresse
stranger-register-by-mail = registrieren Sie sich mit einer E-Mail über die Server Ihrer Domain
    .customer = registrieren Sie sich mit einer E-Mail über Ihren eigenen E-Mail-Anbieter
stranger-register-at = registrieren Sie sich unter { $url }
stranger-register-on-pages = registrieren Sie sich auf unserer Webseite
stranger-ask-admin = lassen Sie sich vom Administrator registrieren
    .customer = lassen Sie sich von uns registrieren

refused-for-one-item = Das betrifft { $item }. Kein Vorgang wurde geändert.
counts-as-note = Die Nachricht gilt als interne Notiz: { $doubt }. Bei einer Antwort auf eine Benachrichtigung wäre das nicht so.

limit-bytes = Erlaubt sind höchstens { $most } Byte.
limit-hops = Erlaubt sind höchstens { $most } Received-Zeilen.
limit-of-headerBytes = Erlaubt sind höchstens { $most } Byte an Kopfzeilen.
limit-of-depth = Erlaubt sind höchstens { $most } Ebenen von MIME-Teilen.
limit-of-parts = Erlaubt sind höchstens { $most } MIME-Teile.

permission-on-class = { $permission } für { $class }
    .customer = { $label }
permission-on-property = { $permission } für { $class } ({ $property })
    .customer = { $label }
lacks-permission = { $who } hat nicht die Berechtigung { $wanted }.
    .customer = Diese Angabe können nur unsere Mitarbeiter ändern: { $wanted }.
the-sender = Der Absender
lacks-trust = { $wanted } erfordert die Vertrauensstufe { $needs }, nachgewiesen ist aber nur { $trust }.
    .customer = Dafür müssen wir sicherer sein, dass die Nachricht von Ihnen stammt.
lacks-on-everything = { $username } hat die Berechtigung { $permission } nicht für alles
    .customer = Das können nur unsere Mitarbeiter tun
lacks-on-everything-at = { $username } hat die Berechtigung { $permission } auf der Vertrauensstufe { $trust } nicht für alles
needs-trust = Das erfordert die Vertrauensstufe { $needs }.
token-adds-no-reader = Damit würde eine weitere Person den Vorgang sehen. Ein Antwort-Token genügt dafür nie, denn E-Mails werden weitergeleitet.
    .customer = Damit würde eine weitere Person Ihre Anfrage sehen. Dafür müssen wir sicherer sein, dass die Nachricht von Ihnen stammt.
account-needs-trust = Nötig ist die Vertrauensstufe { $needs }, erreicht ist { $trust }.
    .customer = Wir können nicht erkennen, ob die Nachricht wirklich von Ihnen stammt.
account-changed-meanwhile = Ihr Konto wurde inzwischen geändert. Melden Sie sich erneut an.
may-not-open = { $username } darf keinen Vorgang der Klasse { $class } erstellen.
    .customer = Sie können hier keine neue Anfrage erstellen.

value-for = „{ $text }“ für { $name }
in-quotes = „{ $text }“
did-you-mean = Meinten Sie "{ $meant }"?
settable-properties = Diese Eigenschaften von { $class } lassen sich setzen: { $known }.
bad-default = Ein Vorgabewert: { $refusal }
write-date = Geben Sie { $name } in der Form JJJJ-MM-TT an.
write-date-or-time = Geben Sie { $name } in der Form JJJJ-MM-TT an, mit Uhrzeit wie in 2027-03-01T14:30 oder ab jetzt gerechnet wie in +2d oder +4h.
valid-values = Mögliche Werte für { $name }: { $values }.
write-number = Geben Sie { $name } als Zahl an, zum Beispiel 2.5 (mit Punkt).
write-boolean = Geben Sie für { $name } yes oder no an.
value-too-long = Für { $name } sind höchstens { $most } Zeichen erlaubt.
too-many-values = Für { $name } sind höchstens { $most } Werte erlaubt.
write-list = Schreiben Sie { $name }=+eins,-zwei.
the-property = die Eigenschaft „{ $name }“
title-empty = Der Titel darf nicht leer sein.
    .customer = Der Betreff darf nicht leer sein.
person-not-added = „{ $text }“ lässt sich nicht hinzufügen. Prüfen Sie die Schreibweise. Falls Sie keine neuen Personen hinzuziehen dürfen, geben Sie die Adresse einer Person an, die uns schon geschrieben hat.
write-user = Geben Sie für { $name } den Benutzernamen oder die Adresse eines registrierten Benutzers oder "me" an.
only-assignable = Als assignedto kommt nur infrage, wer die Berechtigung { $permission } für { $class } hat.
not-assignable = „{ $name }“ kann nichts zugewiesen werden
write-item = Geben Sie für { $name } einen anderen Vorgang an, den Sie sehen dürfen, zum Beispiel { $class }12.
name-living-customer = Nennen Sie einen Benutzer, der nicht deaktiviert ist, oder eine Adresse, deren E-Mails ein Mensch liest.
not-opened-for = Für „{ $customer }“ lässt sich kein Vorgang erstellen
no-class = Die Klasse { $class } gibt es nicht.
the-classes = Mögliche Klassen: { $classes }.
the-class = die Klasse „{ $name }“

limit-commands = Erlaubt sind höchstens { $commands } Befehle und { $characters } Zeichen je Zeile.
write-commands = Schreiben Sie Befehle in der Form Eigenschaft=Wert, zum Beispiel status=resolved; priority=bug.
the-command = der Befehl "{ $command }"
property-or-title = Meinten Sie "{ $meant }"? Wenn es zum Titel gehört, setzen Sie es in runde Klammern.
one-move-only = Ein Vorgang lässt sich nur an einen Ort verschieben. Schreiben Sie nur eine "/move"-Zeile.
one-merge-only = Ein Vorgang lässt sich nur mit einem anderen zusammenführen. Schreiben Sie nur eine "/merge"-Zeile.
the-for-line = die Zeile "/for"
for-not-theirs = Es ist keine E-Mail erkennbar, die sicher vom Kunden stammt, und er bekäme fremden Text zugesandt. Leiten Sie nur seine eigene E-Mail weiter, mit "/for NAME <ADDRESS>", oder schreiben Sie eine neue mit dieser Zeile und ohne Zitat.
for-one-person = Ein Vorgang wird für eine einzige Person erstellt. Weitere fügen Sie mit "/set nosy=+ADDRESS" hinzu.
for-names-item = Sie erstellt einen neuen Vorgang, deshalb darf die E-Mail keinen nennen. Um jemanden zu einem Vorgang hinzuzufügen, schreiben Sie "/set nosy=+ADDRESS".
for-no-start = Es ist nicht erkennbar, wo die weitergeleitete E-Mail beginnt. Leiten Sie sie als Anhang weiter.
for-no-sender = Die E-Mail enthält keine weitergeleitete E-Mail mit Absenderadresse. Schreiben Sie "/for ADDRESS".
for-no-reply = E-Mails an diese Adresse liest niemand. Schreiben Sie "/for ADDRESS".
answers-for-staff = Standardantworten dürfen nur die Mitarbeiter eines Vorgangs verwenden.
answers-too-many = Eine Nachricht kann höchstens { $most } Standardantworten enthalten.
answer-empty = Sie ist für diesen Vorgang leer.
the-answer = die Standardantwort „{ $name }“
answers-none = In diesem System gibt es keine. Wenn die Zeile Text ist, rücken Sie sie um vier Leerzeichen ein.
answers-known = Mögliche Standardantworten: { $names }.
the-answer-line = die Zeile "/answer"
answer-beside-forward = Was Sie oberhalb einer weitergeleiteten E-Mail schreiben, ist eine Notiz, die der Kunde nicht bekäme. Erstellen Sie zuerst den Vorgang und antworten Sie dann.
stray-line-confirm = Die Zeile "{ $line }" sieht aus wie ein Befehl, ist aber keiner. Korrigieren Sie sie oder bestätigen Sie, dass sie Text ist.
stray-line-indent = Die Zeile "{ $line }" sieht aus wie ein Befehl, ist aber keiner. Korrigieren Sie sie oder rücken Sie sie um vier Leerzeichen ein.
move-line-inert = Die Zeile "{ $line }" würde unverändert gesendet und nichts verschieben. Verwenden Sie "postern issue move" oder in der API POST /items/ID/move. Wenn die Zeile Text ist, rücken Sie sie um vier Leerzeichen ein.
files-too-many = { $count ->
    [one] Eine Nachricht kann höchstens { $count } Datei mit { $size } enthalten.
   *[other] Eine Nachricht kann höchstens { $count } Dateien mit insgesamt { $size } enthalten.
}
answer-line-inert = Die Zeile "{ $line }" würde unverändert gesendet. Nennen Sie eine Standardantwort mit --answer oder im API-Feld "answer". Wenn die Zeile Text ist, rücken Sie sie um vier Leerzeichen ein.

doubt-mistyped = Eine Zeile darin sieht aus wie ein vertippter Befehl
doubt-mailbox = Das Postfach hat sie an keinen Kunden dieses Vorgangs gesendet
doubt-colleagues = Sie ging nur an Kollegen und beantwortet eine E-Mail, die dem System nicht vorliegt
doubt-outsiders = Sie ging an Personen, die diesen Vorgang nicht sehen dürfen, und beantwortet keine seiner E-Mails
doubt-unknown-parent = Sie beantwortet eine E-Mail, die dem System nicht vorliegt und eine Notiz sein könnte
doubt-encrypted = Sie kam verschlüsselt an, und diesen Vorgang darf jeder lesen
doubt-private-parent = Sie beantwortet eine nicht öffentliche E-Mail, und diesen Vorgang darf jeder lesen
doubt-private-address = Sie ging an { $address }, und diesen Vorgang darf jeder lesen
doubt-astray = Die E-Mail nennt { $item }, scheint aber einen anderen Vorgang zu betreffen
    .customer = Der Betreff nennt eine Anfrage, es scheint aber um eine andere zu gehen
how-to-add = Um { $item } zu ergänzen, antworten Sie auf eine E-Mail dazu oder schreiben Sie eine neue mit dem Betreff [{ $item }].
    .customer = Um eine Anfrage zu ergänzen, antworten Sie auf eine unserer E-Mails dazu. Für ein neues Anliegen schreiben Sie bitte eine neue E-Mail.

a-merge = das Zusammenführen mit { $item }
merge-needs-item = Nur ein bestehender Vorgang lässt sich zusammenführen. Antworten Sie auf eine E-Mail dazu.
same-item = Das ist derselbe Vorgang.
merge-too-many = Zusammen haben sie für { $property } mehr als die erlaubten { $most } Werte. Setzen Sie stattdessen superseder.
as-an-item = „{ $text }“ als Vorgang
write-designator = Verwenden Sie die Form { $class }12.
as-other-item = { $item } als anderer Vorgang
not-linked = { $item } ist nicht mit { $other } verknüpft.
a-move = das Verschieben nach „{ $target }“
move-needs-item = Nur ein bestehender Vorgang lässt sich verschieben. Antworten Sie auf eine E-Mail dazu.
move-or-merge = Ein Vorgang lässt sich nicht zugleich zusammenführen und verschieben.
move-targets = Nennen Sie eine Klasse oder eine unserer Adressen: { $targets }.
move-already-there = { $item } ist schon dort.
move-shows-more = Durch das Verschieben sähen Sie Teile des Vorgangs, die Sie jetzt nicht sehen dürfen. Bitten Sie jemanden darum, der sie sieht.
move-unconfirmed = Es wurde nichts geändert, weil nach dem Verschieben mehr Personen { $item } lesen könnten. { $how }
move-confirm-by-line = Um fortzufahren, senden Sie die Nachricht erneut mit der Zeile "/move { $target } confirm".
move-new-readers = Neue Leser: { $readers }.
move-includes = Das gilt auch für { $parts }.
move-includes-history = den in den E-Mails zitierten Schriftwechsel
move-includes-encrypted = verschlüsselt eingegangene Inhalte
move-new-note-readers = Notizen bleiben Notizen, bekommen aber neue Leser: { $readers }.
move-cuts-off = Nach dem Verschieben ohne Zugriff auf den Vorgang und ohne Benachrichtigungen: { $people }. Wir teilen das den Betroffenen nicht mit.
move-hides = Am neuen Ort dürfen Sie den Vorgang nicht sehen.
move-drops = Der neue Ort übernimmt diese Angaben nicht: { $properties }. Im Verlauf bleiben sie erhalten.
someone-named = eine im Vorgang genannte Person
group-visitors = Besucher
group-everyone = alle, die sich registrieren
group-role = die Rolle { $role }
group-two-roles = { $one } zusammen mit { $another }

form-under-way = Das wurde schon gesendet und wird noch ausgeführt. Sehen Sie gleich noch einmal nach.
changed-meanwhile = Es wurde nichts geändert, weil sich etwas getan hat, während Ihre Seite geöffnet war. { $news } Sehen Sie sich an, was neu ist, und senden Sie das Formular dann erneut.
meanwhile-linked = Neu verknüpft: { $items }.
meanwhile-more-linked = Weitere Vorgänge wurden damit verknüpft.
    .customer = Weitere Anfragen wurden damit verknüpft.
meanwhile-merged = { $item } wurde mit { $other } zusammengeführt.
meanwhile-moved = { $item } wurde verschoben oder zusammengeführt und ist jetzt { $other }.
meanwhile-on = Neu bei { $item }: { $events }.
meanwhile-wrote = Nachricht von { $people }
meanwhile-set = { $property } auf „{ $value }“ gesetzt
meanwhile-cleared = Angabe „{ $property }“ entfernt
upload-gone = „{ $name }“ ist nicht mehr gespeichert. Entfernen Sie das Häkchen und wählen Sie die Datei erneut aus.
file-link-expired = Dieser Link ist abgelaufen, oder die Datei ist nicht mehr vorhanden. Antworten Sie auf die E-Mail, um die Datei erneut anzufordern.
