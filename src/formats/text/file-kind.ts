export const FEED_ADVICE = 'this is a change feed; give it to "reconlog apply DB"';

/** Tells a file that was given to the wrong command by marks that no other kind of input has. */
const KINDS = {
  definitions: {
    mark: /^(?:\w{1,8})? {1,40}(?:DBD +NAME|PCB +TYPE)=/im,
    advice: 'this is DBD or PSB source; give it to "reconlog define"',
  },
  copybook: {
    mark: /^[\d ]{0,40}\d {1,40}[\w-]{1,30} {1,60}PIC(?:TURE)? {1,9}[SX9][\w()]*[ .]/im,
    advice: 'this is a COBOL copybook; give it to "reconlog map DB SEGMENT"',
  },
  feed: {
    mark: /^\s*\{\s*"op"\s*:\s*"(?:insert|replace|delete|commit|rollback)"/,
    advice: FEED_ADVICE,
  },
  dbrc: {
    mark: /^\s*(?:INIT|CHANGE|DELETE|NOTIFY|LIST|GENJCL)\.[A-Z]+\s+(?:-|[A-Z]+ ?\()/,
    advice: 'this is a deck of DBRC commands; give it to "reconlog dbrc"',
  },
} as const;

const START_CHARACTERS = 16_384;

/** What the text is and which command takes it, unless it is of the wanted kind or of none known. */
export function wrongKind(text: string, wanted?: keyof typeof KINDS): string | undefined {
  const start = text.slice(0, START_CHARACTERS);
  if (wanted && KINDS[wanted].mark.test(text)) return undefined;
  return Object.values(KINDS).find(({ mark }) => mark.test(start))?.advice;
}
