// Package host links this process to a program that started it, such as the Python package, over its
// standard input and output. The host reads the command's streams and its progress, and answers for
// designs, estimators and environments that live in its own memory.
//
// Both directions carry frames: a byte that names the kind, a channel and a length as little-endian
// 32-bit numbers, and that many bytes. The host sends only answers, where channel 0 is the command's
// standard input. The two sides come from one release, so the frames are no stable interface.
package host

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"sync"
	"time"
)

// The kinds of frame that go to the host.
const (
	kindStdout   = 'o'
	kindStderr   = 'e'
	kindText     = 't' // what the command would have printed without --json
	kindProgress = 'p' // a JSON object of work, done and total
	kindOpen     = 'n' // a new conversation, with its command as a JSON list
	kindQuestion = 'q'
	kindClose    = 'x'
)

const (
	headerBytes      = 9
	maxFrameBytes    = 1 << 28
	progressInterval = 100 * time.Millisecond
)

// A Link is the connection to the host. It is safe for concurrent use.
type Link struct {
	// Stdin, Stdout, Stderr and Text are the command's streams.
	Stdin                io.Reader
	Stdout, Stderr, Text Writer

	sending sync.Mutex
	out     io.Writer
	frame   []byte

	mu            sync.Mutex
	conversations map[uint32]*Conversation
	lastChannel   uint32
}

// Join starts to read the host's frames. The context ends with them, which is how a host interrupts a
// command, and how one that has died leaves no process behind.
func Join(in io.Reader, out io.Writer) (*Link, context.Context) {
	stdin, feed := io.Pipe()
	l := &Link{Stdin: stdin, out: out, conversations: map[uint32]*Conversation{}}
	l.Stdout, l.Stderr, l.Text = Writer{l, kindStdout}, Writer{l, kindStderr}, Writer{l, kindText}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		err := l.receive(bufio.NewReaderSize(in, 1<<16), feed)
		cancel()
		feed.CloseWithError(err)
	}()
	return l, ctx
}

func (l *Link) receive(in io.Reader, stdin io.Writer) error {
	header := make([]byte, headerBytes)
	for {
		if _, err := io.ReadFull(in, header); err != nil {
			return err
		}
		channel, size := binary.LittleEndian.Uint32(header[1:]), binary.LittleEndian.Uint32(header[5:])
		if size > maxFrameBytes {
			return errors.New("the host sent too long a frame")
		}
		payload := make([]byte, size)
		if _, err := io.ReadFull(in, payload); err != nil {
			return err
		}
		if channel != 0 {
			l.deliver(channel, payload)
		} else if _, err := stdin.Write(payload); err != nil {
			return err
		}
	}
}

func (l *Link) send(kind byte, channel uint32, payload []byte) error {
	l.sending.Lock()
	defer l.sending.Unlock()
	l.frame = append(l.frame[:0], kind)
	l.frame = binary.LittleEndian.AppendUint32(l.frame, channel)
	l.frame = binary.LittleEndian.AppendUint32(l.frame, uint32(len(payload)))
	l.frame = append(l.frame, payload...)
	_, err := l.out.Write(l.frame)
	return err
}

// A Writer sends each write to the host as one frame.
type Writer struct {
	Link *Link
	kind byte
}

func (w Writer) Write(p []byte) (int, error) {
	if err := w.Link.send(w.kind, 0, p); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Progress returns a function that tells the host how far the named work has come. Its calls must not overlap.
func (l *Link) Progress(work string) func(done, total int) {
	var last time.Time
	return func(done, total int) {
		if total == 0 || done > 0 && done < total && time.Since(last) < progressInterval {
			return
		}
		last = time.Now()
		message, _ := json.Marshal(struct {
			Work  string `json:"work"`
			Done  int    `json:"done"`
			Total int    `json:"total"`
		}{work, done, total})
		_ = l.send(kindProgress, 0, message) // A host that has gone ends the context.
	}
}
