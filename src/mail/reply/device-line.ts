import { anyOf } from '../strings.js';
import { phrases } from './languages.js';

const PRODUCT = anyOf([
  'iphone|ipad|ipod|android|blackberry|galaxy|samsung|huawei|xiaomi|xperia|pixel|nokia|windows|smartphone|tablet',
  'outlook|yahoo|aol|gmail|gmx|web\\.de|mail\\.ru|proton ?mail|typeapp|bluemail|k-9|thunderbird|spark|superhuman',
  'mobile?|phone|handy|móvil|celular|cellulare|яндекс|почты|(?:华为|荣耀|小米)?手机|手機|邮箱',
]);
/** Captures what follows the product's name. */
const SENT_FROM = new RegExp(
  `^${anyOf(phrases('sentFrom'))} ?(?:\\S{1,14} ){0,3}?${PRODUCT}\\S{0,10}(.{0,60})$`,
  'i',
);
/** The only words in small letters that may follow it. Any other makes it a sentence about the device. */
const SLOGAN_WORDS = [
  'on|for|with|the|and|via|by|my|device|phone|smartphone|tablet|mobile|app|mail|secure|email|wireless|network|powered',
  'mit|für|gesendet|pour|sur|para|per|voor|för|dla|для|küldve|gönderildi',
];
const SLOGAN_WORD = new RegExp(String.raw`^${anyOf(SLOGAN_WORDS)}\.?$`);
const GET =
  'get|hent|hanki|hämta|skaffa|få|last ned|obtenir|télécharge[rz]|obtener|obter o|ottieni|scarica|pobierz|dapatkan|получить|获取|取得';
const ADVERTISEMENTS = [
  String.raw`(?:${GET}) ?(?:outlook|bluemail|typeapp) \S{1,5} (?:ios|android|mac)`,
  String.raw`outlook \S{1,4} (?:ios|android) ?(?:beziehen|herunterladen|downloaden|を取得|を入手)`,
  String.raw`yahoo mail ?: \S+, \S+,? \S+`,
];
const ADVERTISEMENT = new RegExp(`^${anyOf(ADVERTISEMENTS)}$`, 'i');
const BREVITY = /[.,] (?:please )?(?:excuse|pardon|forgive) [\w ]{1,40}\.?$/i;

/** "Sent from my iPhone", "Get Outlook for iOS" and their translations. */
export function isDeviceLine(line: string): boolean {
  if (line.length > 200) return false;
  const text = line
    .replace(/ ?<(?:https?|mailto):[^<>]*>/g, '')
    .trim()
    .replace(BREVITY, '');
  const rest = SENT_FROM.exec(text)?.[1];
  if (rest === undefined) return ADVERTISEMENT.test(text);
  if (/[,;:!?，。]|\. \S/.test(text)) return false;
  return rest
    .split(' ')
    .every((word) => !/^[a-zà-ÿа-я]/.test(word) || SLOGAN_WORD.test(word) || word === 'iOS');
}
