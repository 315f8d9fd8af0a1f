import type { Faker } from '@faker-js/faker';
import type { ColumnType } from '@shared/schema/model';

type Maker = (faker: Faker, room: number) => string;

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The first pattern that matches `table.column` wins. Addresses use the domains that are reserved for examples. */
const MAKERS: readonly (readonly [RegExp, Maker])[] = [
  [/\..*e_?mail/, (faker) => faker.internet.exampleEmail().toLowerCase()],
  [/[._](user_?name|login|nick(name)?|handle)$/, (faker) => faker.internet.username().toLowerCase()],
  [/[._](first|given|fore)_?name$/, (faker) => faker.person.firstName()],
  [/[._](last|family|sur)_?name$/, (faker) => faker.person.lastName()],
  [/\..*(password|hash|token|secret|salt)/, (faker) => faker.string.alphanumeric(60)],
  [/\..*[ug]uid$/, (faker) => faker.string.uuid()],
  [/\..*slug$/, (faker) => faker.helpers.slugify(faker.word.words({ count: { min: 2, max: 4 } })).toLowerCase()],
  [/\..*(image|avatar|photo|picture|thumbnail|logo)/, (faker) => `${faker.lorem.slug(2)}.jpg`],
  [/[._](url|website|link|homepage)$/, (faker) => `https://example.com/${faker.lorem.slug(2)}`],
  [/\..*(phone|mobile|fax)/, (faker) => `+1 202 555 01${faker.string.numeric(2)}`],
  [/[._]ip(_address)?$/, (faker) => `192.0.2.${faker.number.int({ min: 1, max: 254 })}`],
  [/\..*(zip|post(al)?_?code)/, (faker) => faker.location.zipCode('#####')],
  [/\..*(address|street)/, (faker) => faker.location.streetAddress()],
  [/[._](city|town)$/, (faker) => faker.location.city()],
  [/\..*country/, (faker, room) => (room <= 3 ? faker.location.countryCode() : faker.location.country())],
  [/\..*currency/, (faker) => faker.finance.currencyCode()],
  [/[._](locale|lang(uage)?)$/, (faker) => faker.helpers.arrayElement(['en', 'de', 'es', 'fr', 'ja'])],
  [/\..*colou?r$/, (faker) => faker.color.rgb()],
  [/\..*(company|organi[sz]ation)|compan\w*\.name$/, (faker) => faker.company.name()],
  [/[._](sku|code|ref(erence)?|number|no)$/, (faker) => faker.string.alphanumeric({ length: 8, casing: 'upper' })],
  [/[._](status|state)$/, (faker) => faker.helpers.arrayElement(['active', 'pending', 'closed'])],
  [/(product|item)s?\.(name|title)$/, (faker) => faker.commerce.productName()],
  [/products?\.description$/, (faker) => faker.commerce.productDescription()],
  [
    /(user|customer|author|member|employee|contact|person|people|staff)s?[._]name$|full_?name$/,
    (faker) => faker.person.fullName(),
  ],
  [/[._](title|subject|headline)$/, (faker) => capitalised(faker.word.words({ count: { min: 3, max: 6 } }))],
  [/[._](name|label)$/, (faker) => capitalised(faker.word.noun())],
  [/\..*(summary|description|note|excerpt|comment|message)/, (faker) => faker.lorem.sentence()],
];

function fallback(faker: Faker, room: number): string {
  return room > 1000 ? faker.lorem.paragraph() : faker.lorem.words({ min: 1, max: 3 });
}

/** How many characters a text column is sure to take. */
export function roomOf({ name, length }: ColumnType): number {
  if (name === 'char' || name === 'varchar') return length ?? 1;
  return name === 'tinytext' ? 63 : 16_000;
}

/** ASCII only, so that it fits any character set and compares alike under any collation. */
export function plausibleText(faker: Faker, table: string, name: string, type: ColumnType, attempt: number): string {
  const room = roomOf(type);
  if (attempt > 12 || (attempt > 2 && room < 8))
    return faker.string.alphanumeric({ length: Math.min(room, 12), casing: 'lower' });
  const subject = `${table.toLowerCase()}.${name}`;
  const make = MAKERS.find(([pattern]) => pattern.test(subject))?.[1] ?? fallback;
  const text = make(faker, room)
    .normalize('NFD')
    .replace(/[^ -~]/g, '');
  const number = attempt > 2 ? faker.string.numeric(Math.min(attempt, 6)) : '';
  const domain = /@example\.\w+$/.exec(text)?.[0] ?? '';
  const ending = number + domain;
  if (ending.length >= room) return text.slice(0, room).trimEnd();
  return (
    text
      .slice(0, Math.min(text.length - domain.length, room - ending.length))
      .replace(/[\s.]+$/, domain ? '' : '$&')
      .trimEnd() + ending
  );
}
