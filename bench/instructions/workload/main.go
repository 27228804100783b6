// Command workload is what bench/instructions runs under qemu. It does each piece of work between two marks,
// and ends the line that the plugin began with the kind of work, its name, and the iterations of a solve.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/instances"
)

var solves = []struct {
	spec   instances.Spec
	engine bnb.Engine
}{
	{instances.Spec{Family: "cartpole", Size: 10}, bnb.Dense},
	{instances.Spec{Family: "obstacle", Size: 8}, bnb.Dense},
	{instances.Spec{Family: "satellite", Size: 20}, bnb.Dense},
	{instances.Spec{Family: "vehicle", Size: 12}, bnb.Dense},
	{instances.Spec{Family: "random", Size: 10}, bnb.Dense},
	{instances.Spec{Family: "afti16", Size: 15}, bnb.Dense},
	{instances.Spec{Family: "kkt", Size: 50}, bnb.Dense},
	{instances.Spec{Family: "masses", Size: 80, Count: 4}, bnb.Sparse},
	{instances.Spec{Family: "microgrid", Size: 24, States: true}, bnb.Sparse},
}

func main() {
	// The count is of one thread, and the collector would add to it by chance.
	runtime.LockOSThread()
	debug.SetGCPercent(-1)
	for _, k := range kernels() {
		k.run() // grows the stack
		count(k.run)
		fmt.Printf("kernel\t%s\t\n", k.name)
	}
	for _, s := range solves {
		s.spec.Seed = 1
		if err := solve(s.spec, s.engine); err != nil {
			log.Fatalf("%s: %v", s.spec.Family, err)
		}
	}
}

// count marks the work for the plugin.
func count(work func()) {
	os.Getppid()
	work()
	os.Getppid()
}

func solve(spec instances.Spec, engine bnb.Engine) error {
	m, err := instances.Generate(spec)
	if err != nil {
		return err
	}
	var result bnb.Result
	count(func() { result, err = bnb.Solve(context.Background(), m, bnb.Options{Threads: 1, Engine: engine}) })
	if err != nil {
		return err
	}
	if result.Status != bnb.Optimal {
		return fmt.Errorf("the status is %v", result.Status)
	}
	fmt.Printf("solve\t%s, %v\t%d\n", m.Name, engine, result.Stats.Iterations)
	return nil
}
