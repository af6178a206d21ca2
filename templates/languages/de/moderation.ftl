journal-merged = mit { $item } zusammengeführt
journal-linked = mit { $item } verknüpft
journal-unlinked = nicht mehr mit { $item } verknüpft
journal-moved = von { $from } hierher verschoben
journal-moved-to = von { $from } nach { $to } verschoben
journal-retired = Vorgang deaktiviert
    .customer = Anfrage deaktiviert
journal-restored = Vorgang wiederhergestellt
    .customer = Anfrage wiederhergestellt
journal-deleted = Vorgang gelöscht
    .customer = Anfrage gelöscht
journal-spam = als Spam markiert
    .customer = als unerwünscht markiert
journal-no-spam = Spam-Markierung aufgehoben
    .customer = nicht mehr als unerwünscht markiert
journal-erased = Daten einer Person endgültig gelöscht
journal-redacted-text = Text geschwärzt
journal-redacted-message = Nachricht geschwärzt
journal-deleted-file = { $file } gelöscht

mail-with-id = eine E-Mail mit der Kennung „{ $id }“
mail-withheld = Sie dürfen die E-Mail freigeben oder verwerfen. Lesbar ist sie für { $readers }.
mail-text = der Text der E-Mail { $id }
mail-too-large-to-keep = Die E-Mail war zu groß, um sie aufzubewahren.
mail-pruned = Es wurde nach Ablauf von limits.raw_days gelöscht.
mail-raw-bytes = das Original der E-Mail { $id }
mail-removed = Ein Moderator hat es entfernt.
mail-has-outcome = Die E-Mail { $id } hat das Ergebnis { $outcome }
mail-not-retriable = Nur eine zurückgehaltene, abgelehnte oder ignorierte E-Mail lässt sich erneut verarbeiten.
mail-ask-readers = Näheres erfahren Sie von { $readers }.
release-removed = Diese E-Mail wurde entfernt und lässt sich deshalb nicht freigeben.
release-refused = Die E-Mail lässt sich weiterhin nicht ablegen. { $refusal }
release-held = Die E-Mail wird wegen eines Fehlers auf unserer Seite erneut zurückgehalten.
outbox-row-unsent = ein nicht gesendeter Eintrag { $id } im Postausgang
outbox-row-waiting = ein wartender oder fehlgeschlagener Eintrag { $id } im Postausgang

mail-not-discardable = Nur eine zurückgehaltene, abgelehnte oder ignorierte E-Mail lässt sich verwerfen.
just-merged = Ein Vorgang wurde gerade mit einem anderen zusammengeführt
try-again = Versuchen Sie es noch einmal.
removal-outrun = Neue E-Mails bringen den Inhalt immer wieder zurück. Was bisher eingegangen war, ist entfernt.
erase-self = Niemand kann sich selbst endgültig löschen
erase-self-advice = Wenden Sie sich an einen anderen Administrator.
erase-built-in = { $username } lässt sich nicht endgültig löschen
erase-outrun = Die Person wird immer wieder zu Vorgängen hinzugefügt.
erase-gone = der Benutzer { $username }
text-to-remove = der zu entfernende Text
text-to-remove-length = Er muss { $least } bis { $most } Zeichen lang sein. Ist er länger, entfernen Sie die ganze Nachricht.
text-absent = { $item } enthält diesen Text an keiner Stelle, die Sie sehen dürfen
the-message-of = die Nachricht „{ $message }“ in { $item }
message-removed-already = Diese Nachricht ist bereits entfernt
may-still-be-in = Es wurde nichts geändert. Hier kann der Inhalt noch stehen: { $places }.
kept-place = { $kind ->
       [file] { $id }
       [item] Vorgang { $id }
       [values] Werte { $id }
       [message] Nachricht { $id }
       [change] Änderung { $id }
       [raw-mail] Original-E-Mail { $id }
       [held-mail] zurückgehaltene E-Mail { $id }
      *[log-row] Protokolleintrag { $id }
   } ({ $about }): { $why }
text-not-searched = Ein Text ließ sich nicht durchsuchen: { $cause }.
not-spam = { $item } ist nicht als Spam markiert

kept-binary = Bilder, PDF-Dateien und komprimierte Daten lassen sich nicht nach Wörtern durchsuchen
kept-encrypted = Der Inhalt ist verschlüsselt und lässt sich nicht durchsuchen
kept-too-complex = Der Inhalt hat zu viele Teile, um ihn zu durchsuchen
kept-too-large = Der Inhalt ist zu groß, um ihn zu durchsuchen
kept-too-heavy = Die Suche braucht zu viel Zeit oder Speicher
place-by-and-when = von { $who }, { $time } UTC
place-when = { $time } UTC
kept-same-file = Dieselbe Datei kam auch mit einer anderen Nachricht
kept-long-message = In Zitaten wird nur nach den ersten { $most } Zeichen einer Nachricht gesucht
place-other-messages = die übrigen Nachrichten
kept-had-address = Hier stand die Adresse der Person, vielleicht wird sie also auch genannt oder zitiert; bitte lesen Sie nach
kept-other-sender = Die E-Mail stammt von { $owner }, dem damaligen Inhaber der Adresse
kept-only-title = Die E-Mail wiederholt nur einen Titel oder Namen und wartet noch auf eine Entscheidung
kept-no-reply = Die E-Mail enthält dasselbe, ist aber keine Antwort zu diesem Vorgang; "mail discard" löscht sie
kept-same-lines = Der Verfasser hat zum Teil dieselben Zeilen geschrieben

patch-in-message = ein Patch in dieser Nachricht
patch-in-item = ein Patch in { $item }
series-lacks-patch = In der Serie fehlt Patch { $missing } von { $total }
series-too-large = Die Serie ist größer als { $mebibytes } MiB
series-one-by-one = Laden Sie die vorhandenen Patches einzeln herunter.
