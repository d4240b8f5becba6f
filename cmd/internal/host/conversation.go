package host

import (
	"encoding/json"
	"errors"
	"sync"
)

// A Conversation is a channel on which the host answers as an external program would.
type Conversation struct {
	link    *Link
	channel uint32
	answers chan []byte
	closed  chan struct{}
	closing sync.Once
}

// Open starts a conversation with whatever the host knows by a command.
func (l *Link) Open(command []string) *Conversation {
	c := &Conversation{link: l, answers: make(chan []byte, 1), closed: make(chan struct{})}
	l.mu.Lock()
	l.lastChannel++
	c.channel = l.lastChannel
	l.conversations[c.channel] = c
	l.mu.Unlock()
	words, _ := json.Marshal(command)
	_ = l.send(kindOpen, c.channel, words) // A host that has gone ends the context.
	return c
}

// deliver drops an answer that nobody waits for.
func (l *Link) deliver(channel uint32, answer []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if c := l.conversations[channel]; c != nil {
		select {
		case c.answers <- answer:
		default:
		}
	}
}

// Ask waits for the host's answer. If the host has gone it waits for Close instead, which comes once the
// command knows that it is interrupted. So an interrupt is never stored as a design's failure.
func (c *Conversation) Ask(request []byte) ([]byte, error) {
	_ = c.link.send(kindQuestion, c.channel, request)
	select {
	case answer := <-c.answers:
		return answer, nil
	case <-c.closed:
		return nil, errors.New("has been stopped")
	}
}

// Close ends the conversation.
func (c *Conversation) Close() {
	c.closing.Do(func() {
		close(c.closed)
		c.link.mu.Lock()
		delete(c.link.conversations, c.channel)
		c.link.mu.Unlock()
		_ = c.link.send(kindClose, c.channel, nil) // A host that has gone need not know.
	})
}
