/** Numbers for people, alike on the command line and in reports. */

export const count = (value: number): string => value.toLocaleString("en-US");

export const plural = (value: number, noun: string, many = `${noun}s`): string =>
  `${count(value)} ${value === 1 ? noun : many}`;
