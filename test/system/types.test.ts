/** Rules that the compiler holds. Each line below must fail to compile, and for the reason that it names. */
import { resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const DECLARATIONS = `
import type { Sender } from './gateway/identify.js';
import type { ProvedMail, SentMail } from './gateway/mail.js';
import { route } from './gateway/route.js';
import { exportUser } from './moderation/export.js';
import { maySee } from './tracker/permissions.js';
import type { SeenItem } from './tracker/query/sight.js';
import type { Tracker } from './tracker/tracker.js';
import { actingAt, asRecipient, type User } from './tracker/users/users.js';
declare const sent: SentMail, proved: ProvedMail, sender: Sender, tracker: Tracker, user: User, seen: SeenItem;
void [route(proved, sender), exportUser({ tracker, via: 'web', actor: actingAt(user, 'domain') }, ''), asRecipient(user), maySee];`;

const forbidden = {
  'route(sent, sender)': /SentMail.* not assignable .*ProvedMail/,
  'proved.arrival': /'arrival' does not exist/,
  'proved.message.headers': /'headers' does not exist/,
  'proved.seal': /'seal' does not exist/,
  'sender.proof.domain.proved?.reading': /'reading' does not exist/,
  "exportUser({ tracker, via: 'web', actor: asRecipient(user) }, '')": /Recipient.* not assignable .*Actor/,
  "exportUser({ tracker, via: 'web', actor: user }, '')": /User.* not assignable .*Actor/,
  "maySee(tracker, actingAt(user, 'domain'), seen)": /SeenItem.* not assignable .*Node/,
};

test('unproved bytes, a raised trust and a retired role are out of reach', () => {
  const file = resolve('src/probe.ts');
  const source = [DECLARATIONS, ...Object.keys(forbidden).map((line) => `void ${line};`)].join('\n');
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
    ts.sys,
    '.',
  );
  const host = ts.createCompilerHost(options);
  const readFile = host.readFile;
  host.readFile = (name) => (name === file ? source : readFile(name));
  const program = ts.createProgram([file], options, host);

  const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))).toEqual(
    Object.values(forbidden).map((pattern) => expect.stringMatching(pattern)),
  );
});
