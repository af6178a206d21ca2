import { Hono } from 'hono';
import {
  changeDetails,
  inspectAddressLink,
  ownAccount,
  redirectOwnMail,
  removeOwnAddress,
  requestAddress,
  useAddressLink,
} from '../../acts/account.js';
import { revokeToken } from '../../acts/api-tokens.js';
import { may } from '../../acts/caller.js';
import { followUnsubscribeLink, leaveItem } from '../../acts/following.js';
import { findItems } from '../../acts/items.js';
import { listKeys } from '../../acts/keys.js';
import { offerKey, removeOwnKey } from '../../acts/own-keys.js';
import { closeAllSessions } from '../../acts/sessions.js';
import { siteUrl } from '../../config/public-url.js';
import { itemName, say } from '../../language/words.js';
import { namedItem } from '../../templates/values.js';
import { refused, type Refused } from '../../tracker/refusals.js';
import { voiceOf } from '../../tracker/voices.js';
import { readCookie } from '../cookies.js';
import { requireSignedIn } from '../guards.js';
import { asFormProblem } from '../problem.js';
import { render } from '../render.js';
import { asked, linkWith, seeOther, type Visit, type Web } from '../visit.js';
import { makeToken, tokenVariables } from './api-tokens.js';
import { changedLanguage, languageVariables } from './language-choice.js';
import { detailsSent, userVariables } from './user-variables.js';
import { sendExport } from './users.js';

const ADDRESS_LINK = '/addresses/:token{[0-9a-f]{64}}';

export const accountPages = new Hono<Web>()
  // These two come before the guard, so that a browser without the right session is told which one to use.
  .get(ADDRESS_LINK, offerAddressLink)
  .post(ADDRESS_LINK, addAddress)
  .use(requireSignedIn)
  .get('/', (visit) => show(visit))
  .get('/export', (visit) => sendExport(visit, visit.var.caller.actor.username))
  .post('/details', saveDetails)
  .get('/draft', (visit) => seeOther(visit, '/account'))
  .post('/draft', (visit) => show(visit))
  .post('/addresses/first', (visit) => change(visit, 'saved', withChosenAddress(redirectOwnMail)))
  .post('/addresses/remove', (visit) => change(visit, 'saved', withChosenAddress(removeOwnAddress)))
  .post('/keys/:fingerprint/remove', (visit) => change(visit, 'removed', removeKey))
  .post('/tokens', (visit) =>
    makeToken(visit, sessionOf(visit)).catch((error: unknown) => show(visit, asFormProblem(error))),
  )
  .post('/tokens/:id/revoke', (visit) =>
    change(visit, 'revoked', () => revokeToken(visit.var.caller, visit.req.param('id'))),
  )
  .post('/unsubscribe', async (visit) => {
    await leaveItem(visit.var.caller, visit.var.form.text('item') ?? '');
    return seeOther(visit, '/account?done=unsubscribed');
  })
  .post('/logout', async (visit) => {
    await closeAllSessions(visit.var.caller);
    return seeOther(visit, '/login');
  });

/** RFC 8058: the POST comes from a mail provider, without cookies, and must not be redirected. */
export const unsubscribePages = new Hono<Web>().on(['GET', 'POST'], '/:token', async (visit) => {
  const [token, unsubscribed] = [visit.req.param('token'), visit.req.method === 'POST'];
  const subscription = await followUnsubscribeLink(visit.var.caller, token, unsubscribed);
  return render(visit, 'unsubscribe', {
    ...subscription,
    shownId: itemName(subscription.id),
    token,
    unsubscribed,
  });
});

type Act = (visit: Visit) => Promise<unknown>;

const sessionOf = (visit: Visit): string => readCookie(visit, 'session') ?? '';
const tokenOf = (visit: Visit): string => visit.req.param('token') ?? '';

async function show(visit: Visit, problem?: Refused): Promise<Response> {
  const { caller } = visit.var;
  const { user, requested, needs } = await ownAccount(caller);
  const keys = await listKeys(caller, user.username);
  const subscribed = await findItems(caller, { values: { nosy: 'me' } }, { before: asked(visit, 'before') });
  const variables = {
    user: userVariables(caller, user),
    requested,
    needs,
    keys: keys.map((key) => ({
      ...key,
      isRemovable: key.trust === 'pending' || (key.trust !== 'revoked' && !needs),
    })),
    tokens: await tokenVariables(visit),
    takesFiles: may(caller, 'edit some item'),
    minutes: caller.tracker.config.web.link_minutes,
    sent: detailsSent(visit),
    languages: languageVariables(visit, user),
    items: subscribed.items.map((item) => namedItem(voiceOf(caller), item)),
    next: linkWith(visit, 'before', subscribed.next),
  };
  return render(visit, 'account', variables, problem);
}

async function change(visit: Visit, done: string, act: Act): Promise<Response> {
  try {
    await act(visit);
    return seeOther(visit, `/account?done=${done}`);
  } catch (error) {
    return show(visit, asFormProblem(error));
  }
}

/** The link is mailed last, so that a form which is refused halfway can be sent again without harm. */
function saveDetails(visit: Visit): Promise<Response> {
  const { caller, form } = visit.var;
  const hasKey = Boolean(form.text('key')?.trim()) || form.files.length > 0;
  const hasAddress = Boolean(form.text('address')?.trim());
  return change(visit, hasAddress ? 'link-mailed' : hasKey ? 'key-offered' : 'saved', async () => {
    const [name, seenName, language] = [form.text('name'), form.text('was.name'), changedLanguage(form)];
    if (name !== seenName || language !== undefined)
      await changeDetails(caller, { ...(name !== seenName && { name, seenName }), language });
    if (hasKey) await uploadKey(visit);
    if (hasAddress) await mailAddressLink(visit);
  });
}

function mailAddressLink(visit: Visit): Promise<void> {
  const { caller, form } = visit.var;
  const site = siteUrl(caller.tracker.config, visit.env.incoming.socket.localPort);
  return requestAddress(caller, sessionOf(visit), form.text('address') ?? '', site);
}

/** Only the form's POST uses the link up: scanners fetch every link in a mail. */
async function offerAddressLink(visit: Visit): Promise<Response> {
  const address = await inspectAddressLink(visit.var.caller, sessionOf(visit), tokenOf(visit));
  return render(visit, 'account-address', { address, token: tokenOf(visit) });
}

async function addAddress(visit: Visit): Promise<Response> {
  await useAddressLink(visit.var.caller, sessionOf(visit), tokenOf(visit));
  return seeOther(visit, '/account?done=saved');
}

function withChosenAddress(act: typeof removeOwnAddress): Act {
  return (visit) => act(visit.var.caller, sessionOf(visit), visit.var.form.text('chosen') ?? '');
}

function uploadKey({ var: { caller, form } }: Visit): Promise<void> {
  const pasted = form.text('key')?.trim();
  const [bytes, ...more] = [
    ...form.files.map(({ content }) => content),
    ...(pasted ? [Buffer.from(pasted)] : []),
  ];
  if (!bytes || more.length > 0) throw refused('bad-value', say('page-one-key'));
  return offerKey(caller, bytes);
}

function removeKey({ var: { caller }, req }: Visit): Promise<void> {
  return removeOwnKey(caller, req.param('fingerprint') ?? '');
}
