remark-subject-left-out = Ein Befehl im Betreff wurde übergangen, weil er aus der E-Mail stammen könnte, die Sie beantworten oder weiterleiten. Um ihn auszuführen, schreiben Sie ihn in eine "/set"-Zeile.
    .customer = Ein Teil des Betreffs in eckigen Klammern hatte keine Wirkung.
remark-text-left-out = Eine Zeile mit "/set", "/answer", "/for", "/merge" oder "/move" wurde übergangen, weil sie zu einem Zitat gehören könnte. Um sie auszuführen, schreiben Sie sie als erste Zeile einer E-Mail.
    .customer = Eine Zeile, die mit einem Schrägstrich beginnt, hatte keine Wirkung, weil sie zu einem Zitat gehören könnte.
remark-struck-out = Eine Zeile mit "/set", "/answer", "/for", "/merge" oder "/move" ist ganz oder teilweise durchgestrichen. Sie wurde nicht ausgeführt und steht nicht in der Nachricht.
    .customer = Eine Zeile, die mit einem Schrägstrich beginnt, ist durchgestrichen. Wir haben sie deshalb weggelassen.
remark-astray-left-out = Die Befehle darin wurden übergangen, weil sie für einen anderen Vorgang gedacht sein könnten.
remark-how-to-redirect = Prüfen Sie die Nummer und senden Sie die Nachricht erneut als Antwort auf eine Benachrichtigung zum richtigen Vorgang.
remark-how-to-publish = Um die Nachricht zu veröffentlichen, senden Sie sie erneut als Antwort auf eine Benachrichtigung, die keine Notiz betrifft.
remark-token-ended = Andere haben jetzt Ihre geheime Antwortadresse gesehen, deshalb gilt sie nicht mehr. Um zum Vorgang weiterzuschreiben, antworten Sie auf den Hinweis, den Sie per E-Mail erhalten.
    .customer = Andere haben jetzt Ihre geheime Antwortadresse gesehen, deshalb gilt sie nicht mehr. Wenn Sie zur Anfrage etwas ergänzen möchten, antworten Sie auf den Hinweis, den Sie per E-Mail erhalten.
remark-stray-command = Eine Zeile sieht aus wie ein Befehl, ist aber keiner. Ein Befehl steht am Zeilenanfang, etwa "/set status=resolved" oder "/note". Wenn die Zeile Text ist, rücken Sie sie um vier Leerzeichen ein.
remark-withheld = Ihre E-Mail zitiert eine fremde E-Mail, die Kunden nicht angezeigt wird. Wenn Kunden sie lesen sollen, fügen Sie den Text in eine Antwort ein.
remark-how-to-delegate = Um die Person hinzuzufügen, antworten Sie mit "/set nosy=+ADDRESS". Eine Weiterleitung mit der Zeile "/for" erstellt den Vorgang in ihrem Namen.
remark-own-words-kept = Der Vorgang beginnt mit der E-Mail, die Sie zitieren, und Ihr eigener Text ist eine interne Notiz. Um ihn dem Kunden zu senden, antworten Sie auf eine Benachrichtigung.
remark-only-left = Sie haben den Vorgang abbestellt. Ihr Text und Ihre Dateien wurden nicht übernommen, weil Sie ihm nichts hinzufügen dürfen.
    .customer = Sie erhalten keine E-Mails mehr zu dieser Anfrage. Ihr Text und Ihre Dateien wurden nicht übernommen.
remark-stays-encrypted = Eine verschlüsselte Datei oder Textstelle wurde nicht entschlüsselt und ist hier deshalb nicht lesbar.
remark-nobody-added = Über To und Cc wurde niemand zum Vorgang hinzugefügt.
    .customer = Die weiteren Empfänger Ihrer E-Mail wurden nicht zur Anfrage hinzugefügt.
remark-kept-as-note = Die Nachricht wurde als interne Notiz abgelegt: { $doubt }.
remark-forward-alone = Der Vorgang läuft auf Ihren Namen. Sonst erfährt niemand davon, auch nicht der Absender der E-Mail, die Sie weitergeleitet haben.
    .customer = Diese Anfrage läuft auf Ihren Namen. Der Absender der E-Mail, die Sie weitergeleitet haben, erfährt nichts davon.
remark-forward-unanswered = Der Vorgang läuft auf Ihren Namen. Der Absender der E-Mail, die Sie weitergeleitet haben, erhält keine Antworten.
remark-reaches-nobody = Ihre Nachricht ist abgelegt, erreicht aber niemanden, der darauf wartet: Diese Personen stehen nicht in nosy oder sind per E-Mail nicht erreichbar. Um jemanden zu erreichen, fügen Sie die Person zu nosy hinzu und senden Sie die Nachricht erneut.
    .customer = Ihre Nachricht ist bei uns angekommen. Die Person, die diese Anfrage erstellt hat, erhält sie aber nicht per E-Mail.
remark-cannot-see = Eine Person, die Sie hinzugefügt haben, darf diesen Vorgang nicht sehen und erhält keine E-Mails dazu.
    .customer = Eine Person, die Sie hinzugefügt haben, kann diese Anfrage nicht sehen und erhält keine E-Mails dazu.
remark-nosy-full = Dieser Vorgang hat schon die Höchstzahl von { $most } Beteiligten. Wer durch diese Änderung hinzugekommen wäre, wurde nicht aufgenommen.
    .customer = Zu dieser Anfrage erhalten schon { $most } Personen E-Mails. Weitere können nicht hinzugefügt werden.
remark-large-file-linked = Eine Datei ist zu groß für eine E-Mail. Der Kunde erhält deshalb einen Link, der { $days ->
    [one] { $days } Tag
   *[other] { $days } Tage
} gilt.
remark-large-file-lost = Eine Datei ist zu groß für eine E-Mail, und der Kunde kann keinen Link dazu erhalten, weil web.public_url nicht gesetzt ist.
remark-only-linked = Die Vorgänge wurden nur verknüpft und nicht zusammengeführt, weil nicht dieselben Personen sie lesen dürfen.
remark-linked-by-token = Die Vorgänge wurden nur verknüpft und nicht zusammengeführt, weil ein Antwort-Token nur für einen Vorgang gilt. Führen Sie sie auf der Webseite zusammen.
remark-note-unasked = Die Nachricht enthält eine Zeile "/note" und ist deshalb eine interne Notiz.
remark-added = Sie haben { $people } hinzugefügt.
remark-not-sent-yet = { $remark } Noch wurde nichts gesendet. Um fortzufahren, senden Sie das Formular erneut ab.
remark-that-is = { $remark } Das betrifft: { $names }.
