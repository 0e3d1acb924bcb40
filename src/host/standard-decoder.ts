/** Turns bytes into text, piece by piece. Invalid bytes become U+FFFD. */
export interface Decoder {
  write(bytes: Uint8Array): string;
  end(): string | undefined;
}

/** The character sets of the web: UTF-16, and the Windows, ISO and East Asian ones. */
export function standardDecoder(charset: string): Decoder | undefined {
  try {
    const decoder = new TextDecoder(charset);
    return {
      write: (bytes) => decoder.decode(bytes, { stream: true }),
      end: () => decoder.decode(),
    };
  } catch {
    return undefined;
  }
}
