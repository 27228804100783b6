// Package source is the one place where bytes become text: it decompresses, decodes and enforces the limits.
package source

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/memory"
)

const (
	// MaxSize bounds the text after decompression.
	MaxSize = 1 << 30
	// MaxLine bounds a line, except in JSON, which is commonly written as one.
	MaxLine = 64 << 20
	// maxBlank bounds a run of white space, which compresses a thousandfold and is never meant.
	maxBlank = 16 << 20
	// copies is how many times its size a text takes at the peak of loading and tidying it.
	copies = 6
	// maxLayers bounds compression within compression, as when a browser gzips a download again.
	maxLayers = 3

	firstChunk, largestChunk = 4 << 10, 1 << 20
)

// Text is a whole input as valid UTF-8, with no byte-order mark and with every line ended by LF or CR LF.
// It is a reader so that it can pass through a format's Read without being loaded twice.
type Text struct {
	*strings.Reader
	Content  string
	Warnings []diag.Warning
	Path     string // of its file, for a format that keeps other files beside that; may be empty
}

const tooLong = "the text is longer than the limit of %d MiB"

type limits struct {
	size, line int
	isBinary   func(head string) bool // nil if the input must be text
}

// Load reads r to its end.
func Load(r io.Reader) (*Text, error) { return LoadUnless(r, nil) }

// LoadUnless is Load for a format that has a binary form too. An input whose first bytes show it to be that is only unpacked.
func LoadUnless(r io.Reader, isBinary func(head string) bool) (*Text, error) {
	if text, ok := r.(*Text); ok {
		return text, nil
	}
	return load(r, limits{memory.Fitting(copies, MaxSize), MaxLine, isBinary})
}

// LoadAtMost is Load for a kind of file whose text may have no more than size bytes.
func LoadAtMost(r io.Reader, size int) (*Text, error) {
	if text, ok := r.(*Text); ok && len(text.Content) <= size {
		return text, nil
	}
	return load(r, limits{size: memory.Fitting(copies, size), line: size})
}

func load(r io.Reader, limit limits) (*Text, error) {
	if r == nil {
		return nil, diag.Syntax(0, "there is no input")
	}
	in, compressed, err := decompress(bufio.NewReader(r))
	if err != nil {
		return nil, describe(err, compressed)
	}
	watch, decoded := watcher{limit: limit, line: 1}, io.Reader(in)
	if limit.isBinary != nil {
		head, err := in.Peek(firstChunk)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, describe(err, compressed)
		}
		watch.binary = limit.isBinary(string(head))
	}
	if !watch.binary {
		decoded = fromWide(in)
	}
	content, err := readAll(decoded, &watch)
	if err != nil {
		return nil, describe(err, compressed)
	}
	if watch.binary {
		return &Text{Reader: strings.NewReader(content), Content: content}, nil
	}
	if len(content) > limit.size/3 && decodedSize(content) > limit.size {
		return nil, diag.TooLarge(0, tooLong, limit.size>>20)
	}
	var warnings diag.Warnings
	content = fromLegacy(strings.TrimLeft(content, "\ufeff"), &warnings)
	content = endLines(strings.TrimRight(content, "\x1a")) // DOS ends a file with Ctrl-Z
	return &Text{Reader: strings.NewReader(content), Content: content, Warnings: warnings.List(nil)}, nil
}

func describe(err error, compressed bool) error {
	if _, ours := errors.AsType[*diag.Error](err); ours {
		return err
	}
	if compressed {
		return &diag.Error{Cause: "the compressed data is damaged or cut short: " + err.Error(), Err: errors.Join(diag.ErrSyntax, err)}
	}
	return &diag.Error{Cause: "cannot read: " + err.Error(), Err: err}
}

var otherArchives = []struct{ magic, name string }{
	{"PK\x03\x04", "zip"}, {"\xfd7zXZ\x00", "xz"}, {"7z\xbc\xaf\x27\x1c", "7z"}, {"\x28\xb5\x2f\xfd", "zstd"},
}

func decompress(in *bufio.Reader) (plain *bufio.Reader, compressed bool, err error) {
	for layer := range maxLayers + 1 {
		head, err := in.Peek(10)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, layer > 0, err
		}
		switch {
		case bytes.HasPrefix(head, []byte("\x1f\x8b")):
			z, err := gzip.NewReader(in)
			if err != nil {
				return nil, true, err
			}
			in = bufio.NewReader(z)
		case bytes.HasPrefix(head, []byte("BZh")) && bytes.HasSuffix(head, []byte("1AY&SY")):
			in = bufio.NewReader(bzip2.NewReader(in))
		default:
			return in, layer > 0, refuseArchive(head)
		}
	}
	return nil, true, diag.TooLarge(0, "the file is compressed more than %d times over", maxLayers)
}

func refuseArchive(head []byte) error {
	for _, a := range otherArchives {
		if bytes.HasPrefix(head, []byte(a.magic)) {
			return diag.Unsupported(0, "this is a %s archive; unpack it, or compress the file with gzip", a.name)
		}
	}
	return nil
}

// readAll checks each chunk as it arrives, so that an endless or binary input is refused early.
func readAll(r io.Reader, watch *watcher) (string, error) {
	var chunks []string
	var buffer []byte
	for {
		if len(buffer) < largestChunk {
			buffer = make([]byte, max(firstChunk, 4*len(buffer)))
		}
		n, readErr := fill(r, buffer)
		if err := watch.check(buffer[:n]); err != nil {
			return "", err
		}
		chunks = append(chunks, string(buffer[:n]))
		if errors.Is(readErr, io.EOF) {
			return strings.Join(chunks, ""), nil
		}
		if readErr != nil {
			return "", readErr
		}
	}
}

// fill differs from io.ReadFull in telling a plain end from a decompressor's unexpected one.
func fill(r io.Reader, buffer []byte) (n int, err error) {
	for n < len(buffer) && err == nil {
		var got int
		got, err = r.Read(buffer[n:])
		n += got
	}
	return n, err
}

type watcher struct {
	limit            limits
	size, line, open int // open is the length so far of the last line
	blank            int // the length of the last chunks that were all white space
	json, binary     bool
}

func (w *watcher) check(chunk []byte) error {
	if w.size == 0 {
		w.json = bytes.HasPrefix(bytes.TrimLeft(chunk, "\ufeff \t\r\n"), []byte("{"))
	}
	if k := bytes.IndexByte(chunk, 0); k >= 0 && !w.binary {
		return diag.Syntax(w.line+bytes.Count(chunk[:k], []byte("\n")), "a NUL byte: this is not a text file")
	}
	w.size += len(chunk)
	if w.size > w.limit.size {
		return diag.TooLarge(0, tooLong, w.limit.size>>20)
	}
	if w.binary {
		return nil
	}
	w.blank += len(chunk)
	if len(bytes.TrimSpace(chunk)) > 0 {
		w.blank = 0
	}
	if w.blank > maxBlank {
		return diag.TooLarge(w.line, "more than %d MiB of the text in a row is blank", maxBlank>>20)
	}
	// Chunks are shorter than the limit, so only a line that spans them can pass it.
	end := bytes.IndexAny(chunk, "\r\n")
	if end < 0 {
		end = len(chunk)
	}
	w.open += end
	if w.open > w.limit.line && !w.json {
		return diag.TooLarge(w.line, "the line is longer than the limit of %d MiB", w.limit.line>>20)
	}
	if end < len(chunk) {
		w.open = len(chunk) - 1 - bytes.LastIndexAny(chunk, "\r\n")
		w.line += bytes.Count(chunk, []byte("\n"))
	}
	return nil
}
