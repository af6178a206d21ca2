/** The words of automatic mail, by language. Each entry is a lower-case regular expression. */

/** What a responder puts before the subject. People hardly use these words for anything else. */
export const AUTO_REPLY_LABELS = [
  'auto(?:matic|mated)?[- _]?(?:reply|response|respons|answer|responder)|out of (?:the )?office auto-?reply|auto',
  'automatische? antw(?:ort|oord)|abwesenheits(?:notiz|nachricht|meldung)|afwezigheidsbericht',
  "réponse automatique|message d['’]absence|respuesta automática|resposta autom[áà]tica|risposta automatica",
  'automatiskt? svar|autosvar|automaattinen vastaus|automaattivastaus|automaatvastus|sjálfvirkt svar',
  'odpowiedź automatyczna|automatyczna odpowiedź|autoodpowiedź|automatická odpověď|automatická odpoveď',
  'automatikus válasz|răspuns automat|automatski odgovor|samodejni odgovor|otomatik (?:yanıt|cevap)',
  'automātiska atbilde|automatinis atsakymas|αυτόματη απάντηση|balasan otomatis|trả lời tự động',
  'автоматический ответ|автоответ|автоматична відповідь|автоматичен отговор',
  'תשובה אוטומטית|מענה אוטומטי|رد تلقائي|الرد التلقائي|پاسخ خودکار|(?:การ)?ตอบกลับอัตโนมัติ',
  '(?:来自.{1,30}的)?自动回复|自动答复|自動回覆|自動回復|自動応答|自動返信|자동 ?(?:회신|응답|답장)',
];

/** Subjects of absence notices, which a person may also write. */
export const ABSENCE_SUBJECTS = [
  'out of (?:the )?office|ooo|away(?: from (?:my|the) \\w+)?|on (?:vacation|holiday|(?:\\w+ )?leave)|vacation(?: reply| notice)?',
  'abwesend|abwesenheit|nicht im (?:büro|haus)|außer haus|im urlaub|afwezig(?:heid)?|niet aanwezig',
  'absente?(?: du bureau)?|absence|en congés?|fuera de (?:la )?oficina|ausente|ausencia|de vacaciones',
  'fora do escritório|ausência|de férias|fuori (?:sede|ufficio)|assente|assenza',
  'frånvaro|inte på kontoret|fravær(?:ende)?|ikke til stede|ikke på kontoret|poissa|lomalla',
  'poza biurem|nieobecność|mimo kancelář|házon kívül|ofis dışında|вне офиса|нет на месте|в отпуске',
  '不在(?:通知|のお知らせ)?|休暇|休假|外出|부재중',
];

/** How an absence notice says it. A person may say the same, so this never decides alone. */
export const ABSENCE_STATEMENTS = [
  "(?:i am|i['’]m|i will be|i['’]ll be|we are|is) (?:currently |now |presently )?(?:out of (?:the )?office|away|travell?ing|unavailable|not in the office|on (?:vacation|holiday|(?:\\w+ )?leave|a business trip))",
  'limited access to (?:my )?e-?mail|(?:upon|on|after) my return|no longer (?:with|works?|working|employed|monitored)|office is closed|will not be reading my (?:e-?)?mail',
  'nicht im (?:büro|haus)|außer haus|abwesend|im urlaub|nicht erreichbar|nach meiner rückkehr|afwezig|niet aanwezig|met vakantie',
  'suis (?:actuellement )?(?:absente?|en congés?)|serai (?:absente?|de retour)|à mon retour',
  'fuera de (?:la )?oficina|(?:estoy|estaré|estou|estarei|encuentro) (?:ausente|de vacaciones|de férias)|fora do escritório',
  '(?:sono|sarò) (?:assente|in ferie|fuori)|al mio rientro',
  '(?:inte|ikke) på kontoret|(?:på|har) (?:semester|ferie)|bortrest|bortreist|olen (?:lomalla|poissa)',
  'poza biurem|na urlopie|nieobecn[ya]|mimo kancelář|na dovolené|szabadságon|în concediu|ofis dışında|izindeyim',
  'в отпуске|вне офиса|отсутствую|у відпустці|εκτός γραφείου|מחוץ למשרד|خارج المكتب',
  '不在に|休暇を|外出して|不在です|休假|不在办公室|不在辦公室|부재중|휴가 ?중',
];

export const ACKNOWLEDGEMENTS = [
  'thanks?(?: you)? for (?:your (?:e-?mail|mail|message)|contacting|reaching out|getting in touch)',
  'danke? für (?:ihre|deine) (?:nachricht|e-?mail|mail)|bedankt voor (?:uw|je) (?:bericht|e-?mail)',
  'merci (?:pour|de) votre (?:message|e-?mail|courriel)|gracias por (?:su|tu) (?:mensaje|correo)',
];

/** How an absence notice says what becomes of the mail, or what to do in urgent cases. */
export const REFERRALS = [
  'urgent|immediate assistance|in my absence|not be (?:forwarded|read)|(?:respond|reply|get back to you)[^.]{0,40}return',
  'dringend|nicht (?:weitergeleitet|gelesen|bearbeitet)|niet doorgestuurd|urgence|urgencia',
  'brådskande|haster|kiireellis|piln(?:ych|ej)|naléhav|sürgős|срочн|термінов|お急ぎ|緊急|紧急|急事|긴급|급한',
];

/** How an absence notice refers the sender to someone else. */
export const HANDOVERS = [
  '\\b(?:contact|write to|reach out to|(?:call|ask|e-?mail) (?!me\\b))|wenden sie sich|wende dich|kontakt|vertret',
  'contatt|contate|póngase|escrib[ae]|adresse[rz]|écri(?:re|vez)|yhteyttä|обра(?:щай|ти)тесь|пишите|ご連絡|联系|聯絡|연락',
];

/** How an absence notice says that the mail will lie unread. */
export const UNREAD_MAIL = [
  '(?:no|limited|without|intermittent|not have) access to (?:my )?(?:e-?)?mail|not be (?:forwarded|read)|(?:respond|reply|get back to you)[^.]{0,40}(?:return|back)',
  'nicht (?:weitergeleitet|gelesen|bearbeitet)|zugriff auf (?:meine )?(?:e-?)?mails|niet doorgestuurd|toegang tot (?:mijn )?(?:e-?)?mail',
  'accès (?:limité )?à (?:mes|ma) (?:e-?mails|mails|courriels|messagerie)|acces{1,2}o (?:limita[dt]o )?a(?:l|o|lla) (?:correo|e-?mail|posta)',
];

export const RETURNS = [
  "(?:will|['’]ll) (?:be back|return)|\\bback (?:on|in the office)|wieder (?:da|erreichbar|im büro)|weer (?:terug|aanwezig)",
  'de retour|regresaré|volveré|rientrerò|retornarei|tillbaka|tilbage|tilbake|wracam|вернусь',
];

/** A mail that says of itself that no one wrote it. */
export const AUTO_REPLY_STATEMENTS = [
  'this (?:(?:e-?mail|message) )?is an? (?:auto(?:matic|mated|matically generated)?[- ]?(?:reply|response)|out[- ]of[- ]office (?:reply|message))',
  'dies ist eine automatisch(?:e| (?:generierte|erstellte|erzeugte)) (?:antwort|abwesenheit)|dit is een automatisch antwoord',
  'ceci est (?:une réponse automatique)|est[ae] (?:es una respuesta|é uma resposta) automática|questa è una risposta automatica',
  'det(?:ta|te) (?:är|er) ett? automatiskt? svar|tämä on automaattinen vastaus|to jest automatyczna odpowiedź',
  'это автоматический ответ|这是一封自动回复|このメールは自動(?:返信|応答)',
];

export const BOUNCE_SUBJECTS = [
  'undeliver(?:able|ed)|non[- ]?deliver|returned (?:e-?)?mail|failure (?:notice|delivery)|mail system error|mail failure',
  'delivery (?:status|failure|failed|notification|report|problem|error|delayed|warning|has failed|incomplete)|delayed mail',
  '(?:mail|message|e-?mail) (?:delivery (?:fail|status|system|delay)|not delivered|(?:could not|cannot) be delivered|rejected|bounced|blocked)',
  'warning: (?:message|could not send|delayed)|could not (?:send|deliver)|unable to (?:deliver|send)|error sending|permanent delivery',
  'awaits moderator approval|you are not (?:a )?member',
  'unzustellbar|nicht zustellbar|zustellung (?:fehlgeschlagen|verzögert)|onbestelbaar|niet bezorgd',
  'non remis|non distribuable|échec de (?:la )?(?:remise|livraison|distribution)|no se puede entregar|no entregado',
  'übermittlungsstatus|estado de (?:la )?entrega|état de (?:la )?remise|stato del recapito|status de entrega',
  'não (?:é possível entregar|entregue)|non recapitabile|mancato recapito|olevererbart|kan ikke leveres|ei voi toimittaa',
  'niedostarcz|nie można dostarczyć|nedoručiteln|kézbesíthetetlen|teslim edile?mez|nelivrabil',
  'не удается доставить|недоставлен|не доставлено|не может быть доставлено|ошибка доставки',
  '配信不能|配信できません|送信できません|メールエラー|エラー通知|送信エラー|退信|无法投递|未送达|無法傳遞|배달 ?실패|전송 ?실패|발송 ?실패',
];

export const BOUNCE_STATEMENTS = [
  "(?:could|can) ?(?:not|n['’]t) be (?:delivered|sent)|recipient\\S{0,3} (?:could|can) ?not be reached|(?:was|were|has|have) ?(?:not|n['’]t) (?:yet )?(?:been )?delivered",
  "(?:unable|not able|failed|n['’]t able) to deliver|delivery (?:has |to [^\\n]{0,80})?(?:failed|been delayed)|did not reach the following",
  'permanent (?:fatal )?(?:error|failure)|delivery (?:problems|errors|failure)|undeliverable|user (?:unknown|not known)|unknown user|no such user',
  'mailbox (?:is )?(?:full|unavailable)|invalid (?:recipient|user)|error delivering|final-recipient:|\\b[45]\\d\\d[ -]#?[45]\\.\\d{1,3}\\.\\d',
  'not a member of|held until the list moderator|not allowed to post|duplicated message-id|loop alert|no valid recipients',
  "nicht zugestellt|n['’]a pas pu être (?:remis|distribué|livré)|no se (?:ha podido|pudo) entregar|niet (?:worden )?bezorgd",
  'nicht erreicht werden|fehler bei der (?:nachrichten)?zustellung|échec de la remise|error en la entrega',
  'recapito non (?:è )?riuscito|impossibile recapitare|falha na entrega|não foi possível entregar',
  'kunde inte levereras|kunne ikke leveres|nie (?:została?|może zostać) dostarczon|nebylo možné doručit|teslim edilemedi',
  'не (?:может быть |было )?доставлено|送信できません|配信できません|届きません|見つかりません|无法(?:投递|发送)|被退回|전달되지|전송되지',
];

/** What a gateway to SMS says, beyond the words of any bounce. */
export const SMS_FAILURES = [
  'unable to (?:send|receive)|(?:message|sms|mms|text)(?: to (?:[+(\\d][\\d ()-]{6,20}|\\S{1,60}))? (?:has )?failed|not delivered|message blocking is active',
  'invalid (?:mobile |phone |destination )?(?:number|subscriber|destination)|(?:unknown|absent) subscriber|not a valid (?:mobile|wireless|phone)',
  "nicht (?:gesendet|versendet)|n['’]a pas (?:pu être envoyé|été (?:remis|envoyé))|no (?:se pudo enviar|ha sido entregado)|non è stato (?:consegnato|recapitato)",
];

export const COMPLAINT_SUBJECTS = [
  '(?:abuse|spam|junk(?: e?-?mail)?|fbl|feedback(?: loop)?) (?:report|complaint|notification)|complaint (?:about|report|notification)',
  'tos notification|spam-?beschwerde|missbrauchsmeldung|signalement de spam|жалоба на спам',
];

export const COMPLAINT_STATEMENTS = [
  'this is an? (?:[\\w.!/-]{1,30} ){0,4}(?:abuse|spam|feedback|feedback loop) (?:report|complaint) (?:for|regarding|about) (?:an? |the )?(?:e-?mail|message|your network)',
  'this is an? (?:auto-?generated|automated|automatic) (?:e-?mail )?(?:abuse|spam) (?:report|complaint)|spamcop v\\d',
  '(?:a|one of our) (?:user|customer|subscriber|recipient)s? (?:has )?(?:marked|reported|flagged) (?:the (?:attached|following|enclosed)|your) (?:e-?mail|message) as (?:spam|junk)',
];

/** How a list manager begins when it turns a mail away under that mail's own subject. */
export const LIST_REFUSALS = [
  'you are not (?:allowed to post to|a member of|subscribed to) this (?:mailing )?list',
  'your message (?:to \\S+ )?(?:has been|was) (?:automatically )?rejected',
];

/** What Outlook puts before the subject of a read receipt. */
export const RECEIPT_LABELS = [
  'read|not read|read receipt|return receipt(?: \\(displayed\\))?|gelesen|nicht gelesen|lesebestätigung|empfangsbestätigung',
  'lu|non lu|accusé de réception|leído|no leído|lida|lido|letto|non letto|gelezen|läst|lest|læst|luettu',
  'przeczytano|přečteno|прочитано|прочтено|開封済み?|已读|已讀取|읽음',
];
