package episodes

import (
	"cmp"
	"time"
)

// alertTime is how long a worker polls for its next message before it sleeps. It is about the pause between
// two steps. Waking an idle processor for each of them would take away all that the processor adds.
const alertTime = 500 * time.Microsecond

// A job works on the episodes from first up to end.
type job func(first, end int) error

// A crew gives each of its workers the same run of episodes for every job. The caller is the first worker.
type crew struct {
	ownEnd  int
	jobs    []chan job
	results chan error
}

// startCrew starts the other workers, which run until stop.
func startCrew(workers, episodes int) *crew {
	c := &crew{ownEnd: episodes / workers, results: make(chan error, workers)}
	for worker := 1; worker < workers; worker++ {
		jobs := make(chan job, 1)
		c.jobs = append(c.jobs, jobs)
		go func() {
			for do := await(jobs); do != nil; do = await(jobs) {
				c.results <- do(worker*episodes/workers, (worker+1)*episodes/workers)
			}
		}()
	}
	return c
}

// share has every worker do a job, and returns an error of one of them.
func (c *crew) share(do job) error {
	for _, jobs := range c.jobs {
		jobs <- do
	}
	err := do(0, c.ownEnd)
	for range c.jobs {
		err = cmp.Or(err, await(c.results))
	}
	return err
}

func (c *crew) stop() {
	for _, jobs := range c.jobs {
		close(jobs)
	}
}

// await returns a channel's next message, or the zero value once it is closed.
func await[T any](messages <-chan T) T {
	for start := time.Now(); time.Since(start) < alertTime; {
		select {
		case message := <-messages:
			return message
		default:
		}
	}
	return <-messages
}
