// How Keystone reads `groups` and `group_ids` (federation/utils.py). It puts the claims in first, and then evaluates the
// text as a Python list. So a claim can end a quoted name, or turn the rest of the text into a comment.
import { z } from "zod";
import { jsonIn } from "../../canonical";
import { type Listed, plainItemsOf } from "../mapping-syntax";
import { Template, type Values } from "../mapping-template";

const ANY_GROUP: Listed = { name: Template.ANYTHING, domain: {}, isChosen: true };
const JSON_MARK = "JSON:";

const jsonGroup = z.object({
  name: z.string(),
  domain: z.object({ id: z.string().optional(), name: z.string().optional() }),
});

/** Whether no text that starts like this is a list or JSON. */
function startsAsName(start: string): boolean {
  return /^[^[(#\\\s]/.test(start) && !JSON_MARK.startsWith(start) && !start.startsWith(JSON_MARK);
}

export function listedByKeystone(text: string, passed: Values[]): Listed[] {
  const template = Template.parse(text, passed);
  const { fixed, texts, placeholders } = template;
  if (fixed !== undefined) return decode(fixed, false);
  if (startsAsName(texts[0]!)) return [{ name: template, isChosen: true }];
  // One value is read as a text of its own, and several as the items of a list.
  if (template.isOnePlaceholder && placeholders[0])
    return placeholders[0].flatMap((value) => [...decode(value, true), ...decodeItem(value, true)]);

  const isTame = placeholders.every((values) => values?.every((value) => /^[\p{L}\p{N}_.@-]+$/u.test(value)));
  const items = isTame && !text.includes(JSON_MARK) ? plainItemsOf(text) : undefined;
  if (items) return items.map((item) => ({ name: Template.parse(item, passed), isChosen: item.includes("{") }));
  // Text after a whitelisted name leaves it a name, and makes several of them no list, unless it is a comment.
  return isTame && texts[0] === "" && /^[\w.@-]+$/.test(texts.join(""))
    ? [{ name: template, isChosen: true }]
    : [ANY_GROUP];
}

function decode(text: string, isChosen: boolean): Listed[] {
  if (!/^[[(#\\\s]/.test(text)) return decodeItem(text, isChosen);
  return plainItemsOf(text)?.flatMap((item) => decodeItem(item, isChosen)) ?? [ANY_GROUP];
}

function decodeItem(item: string, isChosen: boolean): Listed[] {
  const asName = { name: Template.literal(item), isChosen };
  if (!item.startsWith(JSON_MARK)) return [asName];
  const group = jsonGroup.safeParse(jsonIn(item.slice(JSON_MARK.length))).data;
  if (!group) return [ANY_GROUP];
  const [id, name] = [group.domain.id, group.domain.name].map((text) => (text ? Template.literal(text) : undefined));
  // Such a group counts as chosen even where the rule spells it out, as it does in approvals that were stored.
  return [{ name: Template.literal(group.name), domain: { id, name }, isChosen: true }];
}
