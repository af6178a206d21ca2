sign-off-guide = Eine Anleitung erhalten Sie, wenn Sie eine leere E-Mail mit dem Betreff „Hilfe“ an { $address } senden.
mail-reference = Kennung: { $id }

acknowledgement = Aus Ihrer E-Mail wurde { $item } erstellt.
acknowledgement-for = Aus Ihrer E-Mail wurde { $item } für { $customer } erstellt.
acknowledgement-follow = Den Stand sehen Sie hier:
acknowledgement-reply = Um etwas zu ergänzen, antworten Sie auf diese E-Mail und lassen Sie [{ $item }] im Betreff stehen.
acknowledgement-name-it = Bitte geben Sie bei Rückfragen { $item } an.

notification-passed-on-yours = { $delegate } hat Ihre E-Mail an uns weitergeleitet. Wir führen sie als { $item }. Sie schrieben:
notification-passed-on = { $delegate } hat diese E-Mail weitergeleitet und { $item } für { $customer } erstellt.
notification-opened = { $author } hat { $item } erstellt.
notification-opened-for = { $author } hat { $item } für { $customer } erstellt.
notification-opened-for-you = { $author } hat { $item } für Sie erstellt.
notification-opened-with = { $author } hat { $item } mit dieser Nachricht erstellt:
notification-joined = { $author } hat Sie zu { $item } hinzugezogen.
notification-told = { $author } macht Sie auf { $item } aufmerksam.
notification-updated = { $author } hat { $item } aktualisiert.
notification-file = Datei: { $name } ({ $id }, { $bytes } Byte)
notification-large-file = Datei: { $name } ({ $id }, { $bytes } Byte, zu groß für einen Anhang)
notification-note = Dies ist eine interne Notiz.
notification-reply = Antworten Sie auf diese E-Mail, um eine Nachricht hinzuzufügen.
notification-reply-internal = Eine Antwort auf diese E-Mail bleibt intern.
notification-announced = Sie werden über neue und nicht zugewiesene Vorgänge benachrichtigt.
notification-take = Um diesen zu übernehmen, antworten Sie mit "/set assignedto=me".
notification-take-signed = Um diesen zu übernehmen, antworten Sie in einer signierten E-Mail mit "/set assignedto=me".
notification-successor = Sie werden benachrichtigt, weil Sie den Nachfolger von { $item } abonniert haben.
notification-told-why = Sie werden benachrichtigt, weil eine Regel ({ $rule }) Sie oder eine Ihrer Rollen nennt.
notification-list = Diese Liste erhält eine Kopie von allem, was öffentlich ist.
notification-stop = Um diese E-Mails abzubestellen, antworten Sie mit der Zeile "/set nosy=-me".
rule-tells = Zur Beachtung für { $names }.

fact-subject = Betreff
fact-trust = Vertrauensstufe
fact-linked = Verknüpft
fact-linked-items = { $items } (in der E-Mail genannt oder beantwortet)
fact-at-trust = Vertrauensstufe: { $trust }
fact-signed = signiert mit dem Schlüssel { $fingerprint }
fact-none = (leer)

confidential-news = Zu { $item } gibt es Neuigkeiten.
    .customer = Zu Ihrer Anfrage { $reference } gibt es Neuigkeiten.
confidential-read = Hier können Sie sie lesen:
confidential-no-key = Der Inhalt ist vertraulich, und { $tracker } hat weder einen OpenPGP-Schlüssel noch ein S/MIME-Zertifikat von Ihnen, um ihn zu verschlüsseln. Senden Sie Ihren öffentlichen Schlüssel oder eine signierte E-Mail an { $address } und lassen Sie den Schlüssel vom Administrator bestätigen.
    .customer = Der Inhalt ist vertraulich, und { $tracker } hat keinen Schlüssel von Ihnen, um ihn zu verschlüsseln. Senden Sie Ihren öffentlichen Schlüssel an { $address } und bitten Sie uns, ihn zu bestätigen.

last-notification = Bisher ist nicht bestätigt, dass an dieser Adresse E-Mails von { $tracker } erwünscht sind. Dies ist deshalb die letzte Benachrichtigung für heute. Um alle zu erhalten, antworten Sie auf eine davon oder melden Sie sich einmal auf der Webseite an.
    .customer = Wir wissen noch nicht, ob Sie an dieser Adresse E-Mails von { $tracker } wünschen. Dies ist deshalb unsere letzte E-Mail für heute. Um alle zu erhalten, antworten Sie einfach auf eine davon.

subject-refusal = Ihre E-Mail wurde nicht angenommen
not-accepted = Ihre E-Mail an { $address } wurde nicht angenommen.
    .customer = Ihre E-Mail an { $address } wurde nicht angenommen. Ihr Inhalt hat uns nicht erreicht.
subject-left-out = Ihre E-Mail wurde abgelegt, mit einem Hinweis
    .customer = Ihre E-Mail ist angekommen – ein Hinweis dazu

subject-undelivered = Ihre Nachricht ist nicht angekommen
undelivered = Ihre Nachricht zu { $item } ist hier nicht angekommen:
undelivered-state = { $state ->
    [refused] abgelehnt
    [bounced] unzustellbar
   *[not-sent] nicht gesendet
}
undelivered-more = { $count ->
    [one] und { $count } weitere Adresse
   *[other] und { $count } weitere Adressen
}
undelivered-no-retry = Wir versuchen es nicht von selbst noch einmal.
undelivered-waits = { $item } wartet also weiter auf eine Antwort.

help-words = hilfe
help-fillers = hilfe helfen sie mir bitte hallo guten tag morgen abend moin servus grüezi sehr geehrte damen und herren danke vielen dank im voraus mit freundlichen freundliche viele beste liebe gruß gruss grüße grüsse grüßen grüssen mfg lg vg befehle anleitung

subject-help = So nutzen Sie { $tracker } per E-Mail
    .customer = So erreichen Sie { $tracker } per E-Mail
help-this-is = Dies ist { $tracker }, ein System zur Verwaltung von Vorgängen. Schreiben Sie an { $address }.
    .customer = Hier ist { $tracker }. Sie erreichen uns unter { $address }.
help-not-filed = In Ihrer E-Mail stand nur „Hilfe“, deshalb wurde sie nicht abgelegt. Wenn etwas nicht in Ordnung ist, schreiben Sie bitte noch einmal, worum es geht.
    .customer = In Ihrer E-Mail stand nur „Hilfe“, deshalb haben wir keine Anfrage erstellt. Wenn etwas nicht in Ordnung ist, schreiben Sie uns bitte noch einmal, worum es geht.
help-open = Um einen Vorgang zu erstellen, schreiben Sie eine E-Mail. Der Betreff wird zum Titel, und die Anhänge werden gespeichert.
    .customer = Für eine neue Anfrage schreiben Sie uns eine E-Mail und nennen Ihr Anliegen im Betreff. Sie können Dateien und Bilder anhängen.
help-reply = Wenn Sie später etwas ergänzen möchten, antworten Sie auf eine unserer E-Mails zu dieser Anfrage.
help-subject = Betreff
help-example-title = Der Drucker brennt
help-example-reply = Noch mehr Rauch
help-example-class = Lizenz benötigt
help-add = Um einen Vorgang zu ergänzen, antworten Sie auf eine E-Mail dazu oder nennen Sie ihn im Betreff.
help-stop = Um die E-Mails zu einem Vorgang abzubestellen, antworten Sie mit der Zeile "/set nosy=-me".
help-set = Um Eigenschaften zu setzen, schreiben Sie sie in den Betreff oder beginnen Sie eine Zeile mit "/set".
help-set-line = Oder als Zeile in Ihrem Text: "/set status={ $status }; title=Rauch"
help-properties = Die Eigenschaften von { $class }:
help-type = { $type ->
    [number] Zahl
    [boolean] yes oder no
    [date] Datum
    [user] Benutzer
    [item] Vorgang
   *[text] Text
}
help-list-of-type = { $type ->
    [date] eine Liste von Datumsangaben
    [user] eine Liste von Benutzern
    [item] eine Liste von Vorgängen
   *[text] eine Liste von Texten
}
help-classes = Um einen Vorgang einer anderen Klasse ({ $classes }) zu erstellen, nennen Sie diese am Anfang.
help-refusals = Enthält eine E-Mail eine Änderung, die Sie nicht vornehmen dürfen, wird sie als Ganzes abgelehnt. Den Grund erfahren Sie in der Antwort.

link-terms = Der Link gilt { $minutes ->
    [one] { $minutes } Minute
   *[other] { $minutes } Minuten
} und nur einmal. Wer ihn hat, kann in Ihrem Namen handeln. Leiten Sie diese E-Mail deshalb nicht weiter und antworten Sie nicht darauf.

subject-sign-in = Anmeldung bei { $tracker }
sign-in = Öffnen Sie diesen Link, um sich bei { $tracker } anzumelden:
sign-in-as-signed = Was Sie in dieser Sitzung tun, gilt als mit Ihrem Schlüssel signiert.
sign-in-not-you = Wenn Sie sich nicht anmelden wollten, brauchen Sie nichts zu tun.
sign-in-no-key = Sie haben einen verschlüsselten Link zur Anmeldung bei { $tracker } angefordert, aber es liegt kein passender Schlüssel von Ihnen vor. Nötig ist ein OpenPGP-Schlüssel oder ein S/MIME-Zertifikat: von einem Administrator bestätigt, zum Verschlüsseln geeignet und weder abgelaufen noch widerrufen.
    .customer = Sie haben einen verschlüsselten Link zur Anmeldung bei { $tracker } angefordert, aber uns liegt kein passender Schlüssel von Ihnen vor. Nötig ist ein OpenPGP-Schlüssel oder ein S/MIME-Zertifikat: von uns bestätigt, zum Verschlüsseln geeignet und weder abgelaufen noch widerrufen.
sign-in-no-key-instead = Fordern Sie stattdessen einen gewöhnlichen Link an. Auf Ihrer Kontoseite können Sie dann Ihre Schlüssel ansehen und einen neuen oder verlängerten hochladen.

subject-registration = Bestätigen Sie Ihre Adresse für { $tracker }
registration = Öffnen Sie diesen Link, um Ihre Adresse zu bestätigen und sich bei { $tracker } zu registrieren:
registration-not-you = Wenn Sie sich nicht registrieren wollten, brauchen Sie nichts zu tun: Es wurde kein Konto angelegt.

subject-address-link = Diese Adresse zu Ihrem Konto bei { $tracker } hinzufügen
address-link = Um diese Adresse zu Ihrem Konto bei { $tracker } hinzuzufügen, öffnen Sie den folgenden Link in dem Browser, in dem Sie ihn angefordert haben:
address-link-terms = Der Link gilt { $minutes ->
    [one] { $minutes } Minute
   *[other] { $minutes } Minuten
} und nur einmal. Leiten Sie diese E-Mail nicht weiter und geben Sie den Link niemandem.
address-link-not-you = Wenn Sie diese Adresse nicht hinzufügen wollten, brauchen Sie nichts zu tun: Die Adresse wurde nicht hinzugefügt.

subject-address-changed = Ihre Adressen bei { $tracker } wurden geändert
address-changed = { $change ->
    [added] Jemand, der mit Ihrem Konto bei { $tracker } angemeldet war, hat die Adresse { $address } hinzugefügt. Wer die E-Mails an diese Adresse liest, kann jetzt in Ihrem Namen handeln.
    [removed] Jemand, der mit Ihrem Konto bei { $tracker } angemeldet war, hat die Adresse { $address } entfernt.
   *[first] Jemand, der mit Ihrem Konto bei { $tracker } angemeldet war, hat festgelegt, dass Ihre E-Mails an { $address } gehen.
}
address-changed-not-you = Wenn Sie das nicht waren, informieren Sie sofort den Administrator.
    .customer = Wenn Sie das nicht waren, geben Sie uns bitte sofort Bescheid.

subject-handover = { $count ->
    [one] Sie übernehmen { $count } offenen Vorgang bei { $tracker }
   *[other] Sie übernehmen { $count } offene Vorgänge bei { $tracker }
}
handover = { $count ->
    [one] Ein Mitarbeiterkonto wurde deaktiviert, und ein offener Vorgang daraus ist jetzt Ihnen zugewiesen. Sonst wurde niemand benachrichtigt.
   *[other] Ein Mitarbeiterkonto wurde deaktiviert, und { $count } offene Vorgänge daraus sind jetzt Ihnen zugewiesen. Sonst wurde niemand benachrichtigt.
}
handover-here = Alles, was Ihnen zugewiesen ist, finden Sie hier:
handover-view = Die Ansicht "mine" zeigt alles, was Ihnen zugewiesen ist.

subject-held = { $count ->
    [one] { $count } zurückgehaltene E-Mail wartet bei { $tracker }
   *[other] { $count } zurückgehaltene E-Mails warten bei { $tracker }
}
held = { $count ->
    [one] { $count } E-Mail wird zurückgehalten. Vielleicht wartet jemand auf eine Antwort.
   *[other] { $count } E-Mails werden zurückgehalten. Vielleicht wartet jemand auf eine Antwort.
}
held-here = { $count ->
    [one] Hier können Sie die E-Mail freigeben oder verwerfen:
   *[other] Hier können Sie die E-Mails freigeben oder verwerfen:
}
held-where = { $count ->
    [one] Sie können die E-Mail auf der Seite „Zurückgehalten“ oder mit "postern mail list --outcome held" finden und dann freigeben oder verwerfen.
   *[other] Sie können die E-Mails auf der Seite „Zurückgehalten“ oder mit "postern mail list --outcome held" finden und dann freigeben oder verwerfen.
}
held-why = Als Moderator erhalten Sie diesen Hinweis einmal täglich, solange E-Mails warten.

chat-confidential = Zu { $item } gibt es vertrauliche Neuigkeiten.
chat-new = Neu:
chat-opened = Erstellt von { $author }
chat-note = Interne Notiz von { $author }
chat-updated = Aktualisiert von { $author }
chat-files = Dateien:
chat-left = Der Vorgang passt nicht mehr zum Filter dieses Kanals.
