package cli

import (
	"context"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/episodes"
	"github.com/switchbench/switchbench/cmd/internal/host"
	"github.com/switchbench/switchbench/configs"
)

// hostedFlag is the first argument when the Python package starts the program.
const hostedFlag = "--hosted"

// joinHost hands the streams to the program that started this one, and adds the kind that it answers for.
// The context ends when that program closes its pipe, or dies.
func (a *app) joinHost() context.Context {
	// Writing to a host that has gone must not end this process before its external programs.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	link, ctx := host.Join(a.stdin, a.stdout)
	a.hosted, a.stdin, a.stdout, a.stderr = true, link.Stdin, link.Stdout, link.Stderr
	a.catalog.AddHosted("python", func(command []string) configs.Conversation { return link.Open(command) })
	return ctx
}

// describe gives a host the words that go with the JSON on stdout. It does nothing if there is no host.
func describe(stdout io.Writer, write func(io.Writer)) {
	if checked, ok := stdout.(*checkedWriter); ok {
		stdout = checked.w
	}
	if hosted, ok := stdout.(host.Writer); ok {
		write(hosted.Link.Text)
	}
}

func (a *app) configCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "config NAME",
		Short: "Print the config of a preset, a kind of environment or a world of the benchmark",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			text, err := a.catalog.Text(args[0])
			if err != nil {
				return badInput(err)
			}
			_, err = io.WriteString(a.stdout, text)
			return err
		},
	}
}

func (a *app) episodesCommand() *cobra.Command {
	var f configFlags
	var opts episodes.Options
	var estimator string
	cmd := &cobra.Command{
		Use:   "episodes CONFIG",
		Short: "Step experiments whose arms the host chooses",
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.episodes(cmd.Context(), args[0], f, estimator, opts)
		},
	}
	f.register(cmd)
	cmd.Flags().StringVar(&estimator, "estimator", "mean-difference", "score with the estimator of this `NAME`")
	cmd.Flags().IntVar(&opts.Count, "count", 1, "step `N` episodes together")
	cmd.Flags().IntVar(&opts.Workers, "workers", 0, "on `N` processors (default all)")
	cmd.Flags().BoolVar(&opts.Training, "training", false, "meet markets that no study does")
	cmd.Flags().BoolVar(&opts.Unscored, "unscored", false, "apply no estimator")
	return cmd
}

func (a *app) episodes(ctx context.Context, source string, f configFlags, estimator string, opts episodes.Options) error {
	if err := checkWorkers(opts.Workers); err != nil {
		return badInput(err)
	}
	config, err := a.load(source, f)
	if err != nil {
		return err
	}
	defer config.Close()
	cell, err := config.World(estimator)
	if err != nil {
		return badInput(err)
	}
	server, err := episodes.New(*cell, opts)
	if err != nil {
		return badInput(err)
	}
	if len(cell.Params) > 0 {
		a.note("stepping the first cell of the sweep, " + cell.Params.String())
	}
	a.warn(cell.Environment.Layout().Warnings...)
	// The workers keep their threads, and so does a read of the pipe. The request that it brings needs another.
	const spareThreads = 2
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareThreads)
	return server.Serve(ctx, a.stdin, a.stdout)
}
