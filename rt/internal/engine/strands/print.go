package strands

import (
	"fmt"
	"math"
	"strconv"

	"github.com/godiderot/diderot/rt/internal/engine/word"
	"github.com/godiderot/diderot/rt/internal/system/memory"
)

// Write prints text in which %b, %i, %r and %s stand for words, and %% for %.
func (w *Worker) Write(format string, words ...word.Word) {
	start := len(w.printed.text)
	w.printed.text = w.appendFormat(w.printed.text, format, words)
	w.record(start)
}

// WriteSeq prints a sequence, given the format of an element and its number of words.
func (w *Worker) WriteSeq(format string, width int, s word.Seq) {
	start, text := len(w.printed.text), w.printed.text
	text = append(text, '{')
	for at, words := 0, word.All(s); at < len(words); at += width {
		if at > 0 {
			text = append(text, ',')
		}
		text = w.appendFormat(text, format, words[at:])
	}
	text = append(text, '}')
	w.printed.text = text
	w.record(start)
}

// record makes a journal entry of the text that has been added from start on.
func (w *Worker) record(start int) {
	j, now := &w.printed, w.now()
	if room := w.run.PrintRoom; room > 0 && start > room {
		j.text = j.text[:start]
		return
	}
	if last := len(j.entries) - 1; last >= 0 && j.entries[last].stamp == now {
		j.entries[last].end = len(j.text)
	} else {
		j.entries = append(grown(w, j.entries, 1), entry{now, w.task, start, len(j.text)})
	}
	if w.run.PrintRoom == 0 && j.size() > max(journalRoom/w.run.Workers, minJournal) {
		// Text that is set aside counts against memory, even in a file: the temporary folder is
		// often in memory, and a program that never ends must not fill a disk.
		waiting := w.run.setAside.Add(int64(len(j.text) + len(j.entries)*entryHeadBytes))
		if err := memory.Check(int(min(waiting, math.MaxInt))); err != nil {
			w.must(fmt.Errorf("too much printed text waits for its turn: %w", err))
		}
		w.must(j.setAside(journalRoom / w.run.Workers))
	}
}

func (w *Worker) appendFormat(text []byte, format string, words []word.Word) []byte {
	// Room is reserved first, so that a lack of memory is an error and not a crash. A verb has
	// two bytes, which gives it enough for any number and a comma.
	const perByte = 16
	r := w.run
	text = grown(w, text, perByte*len(format))
	for i := 0; i < len(format); i++ {
		if format[i] != '%' {
			text = append(text, format[i])
			continue
		}
		i++
		if format[i] == '%' {
			text = append(text, '%')
			continue
		}
		switch format[i] {
		case 'b':
			text = strconv.AppendBool(text, words[0] != 0)
		case 'i':
			text = strconv.AppendInt(text, r.UnpackInt(words[0]), 10)
		case 's':
			s := r.bound.Strings[r.UnpackInt(words[0])]
			text = append(grown(w, text, len(s)+perByte*len(format)), s...)
		case 'r':
			text = r.appendReal(text, r.UnpackReal(words[0]))
		default:
			panic("unknown verb in the format " + format)
		}
		words = words[1:]
	}
	return text
}

// appendReal writes x as C's %g does, with enough digits to read it back.
func (p *Compiled) appendReal(text []byte, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return append(text, "nan"...)
	case math.IsInf(x, 1):
		return append(text, "inf"...)
	case math.IsInf(x, -1):
		return append(text, "-inf"...)
	}
	digits := 9
	if p.Double {
		digits = 17
	}
	return strconv.AppendFloat(text, x, 'g', digits, 64)
}
