/** Moving an item to another class or address, by every way. `checkMove` judges what came of it. */
import { addresses, DESK, HR, PARTNERS } from '../cast.js';
import type { Dice } from '../dice.js';
import { write } from '../mail/letter.js';
import type { Item } from '../model/ledger.js';
import { classOfTarget, mayMove } from '../model/moves.js';
import { drawWords } from '../words.js';
import { says } from '../ways-out/sayings.js';
import type { World } from '../world.js';
import { deliver, describe } from './delivery.js';
import { drawHand, drawItem } from './hands.js';

function drawMove(world: World, dice: Dice, item: Item) {
  const classes = ['issue', 'hr', ...(world.drawn.preset === 'project' ? ['security'] : [])];
  const targets = [...classes.filter((name) => name !== item.class), HR, PARTNERS, DESK];
  return { target: dice.oneOf(targets), isConfirmed: dice.chance(0.6) };
}

export async function move(world: World, dice: Dice) {
  const { ledger, act } = world;
  const item = drawItem(world, dice);
  if (!item) return false;
  const { target, isConfirmed } = drawMove(world, dice, item);
  const hand = await drawHand(world, dice, (person) => mayMove(ledger, person, item, target));
  const { person, browser } = hand;
  const [{ id }, isAllowed] = [item, mayMove(ledger, person, item, target)];
  const isElsewhere = classOfTarget(target) !== item.class;
  const [path, fields] = dice.chance(0.3)
    ? [`/${id}`, { message: `/move ${target}` }]
    : [`/${id}/move`, { 'move.to': target }];
  world.tell(
    `${hand.name} moves ${id} to ${target}${isConfirmed ? ', confirmed' : ''}${browser ? ` on ${path}` : ''}`,
  );
  await world.judgingAfter(async () => {
    const answer = await hand.does(['issue', 'move', id, target, ...(isConfirmed ? ['--yes'] : [])], path, {
      ...fields,
      confirmed: isConfirmed ? 'yes' : undefined,
    });
    await world.observe();
    if (answer.isDone) ledger.learn(person.name, [item.id]);
    const said = answer.stderr ?? answer.html;
    if (answer.isDone)
      act.wishes.set(item.key, { actor: person, set: {}, move: { target, isConfirmed, mover: person } });
    if (answer.isDone && isElsewhere && item.id === id)
      world.fail(12, `${id} is said to be moved, and is not`);
    const isAsked =
      !isConfirmed && says(said, 'move-new-readers', 'move-new-note-readers', 'page-move-narrows');
    if (!answer.isDone && isAllowed && isElsewhere && !isAsked && !says(said, 'move-shows-more'))
      world.fail(12, `${person.name} may move ${id}, and is refused`);
  });
}

export async function moveByMail(world: World, dice: Dice) {
  const item = drawItem(world, dice);
  if (!item) return false;
  const from = addresses[dice.weighted({ admin: 6, sam: 3, sue: 4, tia: 1, wes: 1, alice: 1 })];
  const wish = drawMove(world, dice, item);
  const words = drawWords(world, dice, { notes: 0.2 });
  const text = `/move ${wish.target}${wish.isConfirmed ? ' confirm' : ''}\n${words.text}`;
  const draft = { from, to: [DESK], subject: `[${item.id}]`, named: item.key };
  const posted = await write(world, dice, { ...draft, words: { ...words, text, move: wish } });
  world.tell(describe(posted));
  await deliver(world, posted);
}
