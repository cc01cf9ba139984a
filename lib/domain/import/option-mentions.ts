import { importOptionsSchema, type ImportOptions } from './options';

export type OptionName = keyof ImportOptions;

const NAME = `(?:${Object.keys(importOptionsSchema.shape).join('|')})`;
/** Text in quotes is the file's own, and is passed over. */
const MENTION = new RegExp(
  `"[^"]*"|(?<= )(${NAME})=([a-z]+\\b)?|((?<=with )${NAME}\\b|^${NAME}(?=:| names | takes ))`,
  'g',
);

export interface Mention {
  option: OptionName;
  /** Undefined for a bare name. Else the word that the value starts with, or empty. */
  value?: string;
  textBefore: string;
}

/** Messages spell an option as the API does. The command has flags instead, and the page controls. */
export function respellOptions(message: string, spell: (mention: Mention) => string): string {
  return message.replace(
    MENTION,
    (text, given?: OptionName, value = '', bare?: OptionName, at = 0) => {
      const textBefore = message.slice(0, at);
      if (given) return spell({ option: given, value, textBefore });
      return bare ? spell({ option: bare, textBefore }) : text;
    },
  );
}
