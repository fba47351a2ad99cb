// commandLine returns words as a POSIX shell reads them, or as PowerShell does.
export function commandLine(words, isPowerShell) {
  const posix = word => /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  const powerShell = word => /^(-[\w-]*|[\w./\\][\w./\\:-]*|-[\d.]+)$/.test(word) ? word : `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`;
  return words.map(isPowerShell ? powerShell : posix).join(' ');
}
