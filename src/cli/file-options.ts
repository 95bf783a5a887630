import { Option } from "commander";

export const fileEncodingOption = (): Option =>
  new Option(
    "--file-encoding <PAGE>",
    "of CSV or JSON Lines that is not Unicode, such as windows-1252 or Cp037",
  );

export const decimalOption = (): Option =>
  new Option("--decimal <MARK>", "of a CSV file's numbers, where 1,234 leaves it open").choices([
    "comma",
    "point",
  ]);
