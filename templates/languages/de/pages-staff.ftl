page-report = Bericht
page-held-mail = Zurückgehalten
page-views = Ansichten
page-all-views = Alle
page-view-open = Offen
page-view-mine = Meine
page-view-unassigned = Nicht zugewiesen
page-view-waiting = Wartet auf uns
page-view-overdue = Überfällig
page-view-spam = Spam
page-many-people = Diese Wörter passen auch auf mehr als { $count } Personen. Gesucht wurde nur nach den { $count }, die am besten passen.
page-untick-all = Auswahl aufheben
page-tick-all = Alle auf dieser Seite auswählen
page-change-ticked-form = Ausgewählte Vorgänge ändern
page-not-spam = Kein Spam
page-change-ticked = Ausgewählte ändern
page-mark-spam = Spam
page-delete = Löschen
page-tick = { $item } auswählen
page-answer-due = Antwort fällig am { $time }
page-overdue-by = { $span } überfällig
page-time-left = noch { $span }
page-waiting-for = wartet schon { $span }
page-waiting-since = seit { $time }
page-a-moment = einen Moment
page-new-assignee = Neue Zuständigkeit
page-new-value = { $property } ändern
page-keep-assignee = Zuständigkeit beibehalten
page-keep-value = { $property } beibehalten

page-also-on = Auch für { $items }
page-also-on-text = Die Nachricht und die Felder, die Sie ändern, werden auch dort übernommen. Ausgenommen: { $properties }.
page-assignee = Zuständigkeit
page-assign = Zuweisen
page-copied = { $class }: in Kopie, aber nicht beteiligt
page-add-person-named = { $address } hinzufügen
page-add-person = Hinzufügen
page-for = Für
page-for-hint = ({ $class } für eine andere Person: deren Adresse, an die auch die Nachricht geht; leer für Sie selbst)
page-standard-answer = Standardantwort
page-standard-answer-choose = Standardantwort …
page-insert = Einfügen
page-inserted = Die Antwort steht im Formular und ist noch nicht gesendet. Prüfen Sie den Text und die Felder.
page-internal-note = Interne Notiz
page-line-is-text = Diese Zeile ist Text: unverändert senden
page-also-mailed-to = Sie geht auch an die Person unter „Für“, { $address }.
page-also-mailed = Sie geht auch an die Person unter „Für“.
page-note-mailed-to-nobody = Eine Notiz erhält <b>niemand</b> per E-Mail.
page-note-mailed-to = Eine Notiz geht per E-Mail an { $people }.
page-is-note = interne Notiz
page-delivery-waiting = wartet
page-delivery-sent = gesendet
page-delivery-delayed = verzögert
page-delivery-refused = abgelehnt
page-delivery-bounced = unzustellbar
page-delivery-not-sent = nicht gesendet
page-mail-to = E-Mail an { $people }

page-subject-trust = (der Betreff hat die Vertrauensstufe <code>{ $trust }</code>)
page-change-trust = (mit Vertrauensstufe <code>{ $trust }</code>)
page-trust-word-address = ungeprüft
page-trust-word-self-key = gleicher Schlüssel
page-trust-word-token = geantwortet
page-trust-word-domain = geprüft
page-trust-word-admin-key = verbürgt
page-trust-why-address = Nur die Kopfzeile From nennt den Absender, und die kann jeder fälschen.
page-trust-why-self-key = Signiert mit dem Schlüssel, der mit der ersten E-Mail dieses Benutzers kam.
page-trust-why-token = Antwort auf eine E-Mail, die nur an diesen Benutzer ging.
page-trust-why-domain = Nachgewiesen durch die E-Mail-Domain des Absenders, durch eine vertrauenswürdige Zertifizierungsstelle oder durch einen Link, der an die Adresse ging.
page-trust-why-admin-key = Nachgewiesen durch einen Schlüssel oder Link, für den ein Administrator bürgt.
page-session-trust = Was Sie hier tun, gilt als { $badge }
page-roles = Rollen
page-least-trust = Mindeststufe
page-trust = Vertrauensstufe
page-token-relay = E-Mail-Server

page-partly-removed = Entfernt. An den Stellen, die als erhalten aufgeführt waren, kann der Inhalt noch stehen.
page-merged = Die Vorgänge sind zusammengeführt.
page-linked = Die Vorgänge wurden nur verknüpft und nicht zusammengeführt, weil nicht dieselben Personen sie lesen dürfen.
page-released = Die E-Mail ist freigegeben.
page-hidden-as-spam = Als Spam ausgeblendet. Unter <a>Spam</a> lässt sich das rückgängig machen.
page-is-spam = Dieser Vorgang ist als Spam ausgeblendet. Nur Moderatoren sehen ihn.
page-unlink = Lösen
page-move-target = Klasse oder Adresse, zu der dieser Vorgang verschoben wird
page-move-to = Verschieben nach …
page-merge-or-remove = Zusammenführen oder entfernen
page-merge-target = Vorgang, in dem dieser aufgehen soll
page-redact-hint = Ein Text
page-redact-text = Der zu entfernende Text
page-unlink-item = Verknüpfung mit { $item } lösen
page-move = Verschieben
page-merge-into = Zusammenführen
page-redact = Schwärzen
page-remove-message = Diese Nachricht entfernen
page-delete-file-named = { $file } löschen
page-for-good = Das lässt sich nicht rückgängig machen.
page-out-of-reach = Bereits gesendete E-Mails und frühere Sicherungen bleiben davon unberührt.
page-removal-deleted = Das wird gelöscht
page-removal-changed = Das wird geändert
page-removal-lost = Diese zurückgehaltenen oder abgelehnten E-Mails gehen dabei verloren
page-removal-kept = Das bleibt erhalten und kann den Inhalt noch enthalten
page-mail-numbered = E-Mail { $id }
page-place-change = Änderung
page-place-item = Die Nachrichten
page-place-values = Die Eigenschaften
page-place-log-row = Ein Eintrag im E-Mail-Protokoll
page-place-raw-mail = Original-E-Mail
page-place-of-item = { $place } zu { $item }
page-more-places = Und { $count } weitere. Der Befehl listet mit <code>--dry-run</code> alle auf.

page-outcome-is-created = erstellt
page-outcome-is-updated = aktualisiert
page-outcome-is-duplicate = doppelt
page-outcome-is-answered = beantwortet
page-outcome-is-ignored = ignoriert
page-outcome-is-held = zurückgehalten
page-outcome-is-refused = abgelehnt
page-outcome = Ergebnis
page-held-and-refused = Zurückgehalten und abgelehnt
page-only-held = Zurückgehalten
page-only-refused = Abgelehnt
page-withheld = (für Sie nicht lesbar)
page-no-held-mail = Es wartet keine E-Mail.
page-no-sender = kein Absender
page-readers = Lesbar für { $people }
page-its-text = Text
page-why = Grund
page-held-from = Sie stammt angeblich von { $address } und kam am { $time }.
page-held-from-nobody = Sie nennt keinen Absender und kam am { $time }.
page-withheld-text = Sie dürfen diese E-Mail freigeben oder verwerfen, aber nicht lesen: Sie ist für einen Vorgang oder einen Teil davon bestimmt, den Sie nicht sehen dürfen. Lesbar ist sie für { $people }.
page-no-text = (kein lesbarer Text)
page-held-files = Dateien: { $names }
page-release = Freigeben
page-discard = Verwerfen

page-period = { $since } bis { $until }
page-open-at-end = Am Ende offen
page-still-open = Offen
page-opened = Erstellt
page-closed = Geschlossen
page-periods = Zeiträume
page-since = Von
page-until = Bis
page-by = Nach
page-week-only = nur Woche
page-show = Anzeigen
page-answer-median = Erste Antwort, Median
page-close-median = Bis zum Abschluss, Median
page-answered-in-time = Fristgerecht beantwortet
page-items-by-week = Vorgänge je Woche
page-answer-by-week = Erste Antwort je Woche
page-median = Median
page-by-week = Nach Woche
page-most-within = 90 % binnen { $span }
page-some-of-all = { $count } von { $all }
page-count-chart = Erstellte und geschlossene Vorgänge je Woche. Die Zahlen stehen in der Tabelle darunter.
page-answer-chart = Der Median der Zeit bis zur ersten Antwort je Woche. Die Zahlen stehen in der Tabelle darunter.
page-by-property = Gruppierung: { $property }
page-more-groups =
    { $count ->
        [one] { $count } weitere Gruppe fehlt hier. Der Befehl und die API liefern alle.
       *[other] { $count } weitere Gruppen fehlen hier. Der Befehl und die API liefern alle.
    }
page-week-of = Woche ab
page-more-weeks =
    { $count ->
        [one] { $count } frühere Woche fehlt hier, zählt aber in den Summen mit.
       *[other] { $count } frühere Wochen fehlen hier, zählen aber in den Summen mit.
    }
page-report-footnote = Wochen beginnen am Montag, die erste und die letzte können also unvollständig sein. Gezählt wird nur, was Sie sehen dürfen.
page-first-answer = Erste Antwort
page-to-close = Bis Abschluss
page-column-median = Median
page-column-most = 90 % binnen
page-in-time = Fristgerecht
page-empty-period = Nichts in diesem Zeitraum.
page-days =
    { $count ->
        [one] { $count } Tag
       *[other] { $count } Tage
    }
page-weeks =
    { $count ->
        [one] { $count } Woche
       *[other] { $count } Wochen
    }
page-bar = { $series }, Woche ab { $week }: { $value }
page-no-group = (leer)
page-share = { $percent } %
page-in-seconds = { $seconds } s
page-in-minutes = { $minutes } min
page-in-hours = { $hours } h
page-in-hours-and-minutes = { $hours } h { $minutes } min
page-in-days = { $days } Tg.
page-in-days-and-hours = { $days } Tg. { $hours } h

page-choose-answer = Wählen Sie zuerst eine Standardantwort aus der Liste.
page-answer-unfit = Diese Antwort setzt { $property } auf „{ $value }“, was bei diesem Vorgang nicht möglich ist.
page-merge-question = { $from } mit { $into } zusammenführen?
page-merge-text = { $into } erhält die Nachrichten und Beteiligten von { $from }.
page-link-text = Die beiden haben nicht dieselben Leser und werden deshalb nur verknüpft. Eine Verknüpfung lässt sich wieder lösen.
page-merge = Zusammenführen
page-link-them = Verknüpfen
page-move-question = { $item } nach „{ $class }“ ({ $address }) verschieben?
page-move-widens = Dann könnten mehr Personen den Vorgang lesen. Sie können ihn zurückverschieben, aber was gelesen wurde, lässt sich nicht zurücknehmen.
page-move-narrows = Es kämen keine neuen Leser hinzu.
page-redact-question = „{ $text }“ aus { $item } entfernen?
page-redact-consequence = Der Text wird überall im Vorgang ersetzt. Original-E-Mails, die ihn enthalten, werden gelöscht, ebenso Dateien, die ihn enthalten und keine Textdateien sind.
page-redact-confirm = Text entfernen
page-remove-message-question = Diese Nachricht von { $user } entfernen?
page-remove-message-text = Sie beginnt mit „{ $text }“. Ihre Dateien und die Zitate daraus werden ebenfalls entfernt.
page-remove-message-confirm = Nachricht entfernen
page-delete-file-question = { $file } löschen?
page-delete-file-text = Jede Kopie in { $item } wird gelöscht, samt den Original-E-Mails, mit denen die Datei kam.
page-delete-file-confirm = Datei löschen
page-delete-question = { $items } löschen?
page-delete-text = Alle Nachrichten, Dateien und Original-E-Mails werden ebenfalls gelöscht.
page-tick-first = Wählen Sie zuerst 1 bis { $most } Vorgänge aus.
page-choose-change = Wählen Sie, was geändert werden soll.
page-discard-withheld-question = Diese E-Mail verwerfen?
page-discard-question = „{ $subject }“ verwerfen?
page-discard-text = Sie stammt von { $address }. Der Absender wird nicht benachrichtigt.
page-discard-text-no-sender = Sie nennt keinen Absender, also wird niemand benachrichtigt.
page-discard-confirm = E-Mail verwerfen
page-choose-trust = Wählen Sie eine Vertrauensstufe aus der Liste.
