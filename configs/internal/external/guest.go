package external

import "time"

// A Conversation stands in for a child, where the program that started this one answers instead.
type Conversation interface {
	Ask(request []byte) (reply []byte, err error)
	Close()
}

// A guest is a child that runs within the host. It has no timeout, since the host may be serving others.
type guest struct{ Conversation }

func (g guest) call(request []byte, r reply, _ time.Duration) error {
	line, err := g.Ask(request)
	if err != nil {
		return err
	}
	return parse(line, r)
}

func (g guest) stop() error {
	g.Close()
	return nil
}
