package beam_test

import (
	"context"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	fn "github.com/apache/beam/sdks/v2/go/pkg/beam/model/fnexecution_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"
)

// Prism fails a job at the first bundle that fails, where Flink and Dataflow run that
// again. A retrier does so between Prism and its worker: it gives the worker the same
// elements under a new name, and passes on only what the last attempt emits.
type retrier struct {
	evenSuccesses bool // are run again, as if their worker had been lost before it could answer

	mutex         sync.Mutex
	bundles       map[string]*bundle
	control, data *stream
	failures      []string
	repeats       int
}

type bundle struct {
	request         *fn.InstructionRequest
	attempt         string
	inputs, outputs []*fn.Elements_Data
}

const again = "-again"

// retrying serves the workers that start while it is not nil.
var retrying atomic.Pointer[retrier]

func init() {
	grpcx.Dial = func(ctx context.Context, endpoint string, timeout time.Duration) (*grpc.ClientConn, error) {
		r := retrying.Load()
		if r == nil {
			return grpcx.DefaultDial(ctx, endpoint, timeout)
		}
		return grpc.NewClient("passthrough:///"+endpoint, grpc.WithTransportCredentials(insecure.NewCredentials()),
			grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)), grpc.WithStreamInterceptor(r.intercept))
	}
}

// A stream is the worker's end of the control channel or of the data channel.
type stream struct {
	grpc.ClientStream
	*retrier
	inbox chan proto.Message
	ended chan error
}

func (r *retrier) intercept(ctx context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	inner, err := open(ctx, desc, conn, method, options...)
	s := &stream{inner, r, make(chan proto.Message, 1<<12), make(chan error, 1)}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	switch {
	case err == nil && strings.HasSuffix(method, "/Control"):
		r.control = s
		go pump(s, r.request)
	case err == nil && strings.HasSuffix(method, "/Data"):
		r.data = s
		go pump(s, r.elements)
	default:
		return inner, err
	}
	return s, nil
}

// pump hands what Prism sends to a function.
func pump[Message any](s *stream, take func(*Message)) {
	for {
		message := new(Message)
		if err := s.ClientStream.RecvMsg(message); err != nil {
			s.ended <- err
			return
		}
		s.mutex.Lock()
		take(message)
		s.mutex.Unlock()
	}
}

func (s *stream) RecvMsg(into any) error {
	select {
	case message := <-s.inbox:
		proto.Merge(into.(proto.Message), message)
		return nil
	case err := <-s.ended:
		return err
	}
}

func (r *retrier) bundle(attempt string) *bundle {
	id := strings.TrimSuffix(attempt, again)
	if r.bundles[id] == nil {
		r.bundles[id] = &bundle{attempt: id}
	}
	return r.bundles[id]
}

func (r *retrier) request(request *fn.InstructionRequest) {
	if request.GetProcessBundleSplit() != nil { // an attempt must have the elements of the one before
		_ = r.control.ClientStream.SendMsg(&fn.InstructionResponse{ // the pump learns of an error
			InstructionId: request.InstructionId, Response: &fn.InstructionResponse_ProcessBundleSplit{ProcessBundleSplit: &fn.ProcessBundleSplitResponse{}},
		})
		return
	}
	if request.GetProcessBundle() != nil {
		r.bundle(request.InstructionId).request = request
	}
	r.control.inbox <- request
}

func (r *retrier) elements(elements *fn.Elements) {
	for _, data := range elements.Data {
		b := r.bundle(data.InstructionId)
		b.inputs = append(b.inputs, data)
		r.data.inbox <- renamed(data, b.attempt)
	}
}

func renamed(data *fn.Elements_Data, id string) *fn.Elements {
	data = proto.CloneOf(data)
	data.InstructionId = id
	return &fn.Elements{Data: []*fn.Elements_Data{data}}
}

func (s *stream) SendMsg(message any) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch m := message.(type) {
	case *fn.Elements:
		for _, data := range m.Data {
			b := s.bundle(data.InstructionId)
			b.outputs = append(b.outputs, proto.CloneOf(data))
		}
		return nil
	case *fn.InstructionResponse:
		if b := s.bundle(m.InstructionId); b.request != nil {
			return s.end(b, m)
		}
	}
	return s.ClientStream.SendMsg(message)
}

// end starts a bundle again, or tells Prism how it has ended.
func (r *retrier) end(b *bundle, response *fn.InstructionResponse) error {
	if response.Error != "" {
		r.failures = append(r.failures, response.Error)
	}
	if b.attempt == b.request.InstructionId && (response.Error != "" || r.evenSuccesses) {
		b.attempt, b.outputs = b.attempt+again, nil
		r.repeats++
		r.control.inbox <- &fn.InstructionRequest{InstructionId: b.attempt, Request: b.request.Request}
		for _, data := range b.inputs {
			r.data.inbox <- renamed(data, b.attempt)
		}
		return nil
	}
	for _, data := range b.outputs {
		if err := r.data.ClientStream.SendMsg(renamed(data, b.request.InstructionId)); err != nil {
			return err
		}
	}
	response.InstructionId = b.request.InstructionId
	return r.control.ClientStream.SendMsg(response)
}
