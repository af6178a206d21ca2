import { expect, test } from 'vitest';
import { start } from '../support/postern.js';
import { openToRead, visitor } from '../web/visitor.js';

test('a visitor is shown versions, and no address that looks like one', async () => {
  const versions =
    'lodash@4.17.21. react@19.0.0-rc.1, actions/checkout@v4, node@18.x, npm@latest and logo@2x.png';
  const postern = await start(openToRead);
  await postern.send({
    text: `Take ${versions}. Ask a@163.com, b@1.2.example, c@next.example or d@192.0.2.7.`,
  });
  expect((await visitor(postern).open('/issue1')).text).toContain(
    `Take ${versions}. Ask a@…, b@…, c@… or d@….`,
  );
});
