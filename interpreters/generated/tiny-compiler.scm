;;; Generated as mix(mix, interpreters/tiny.scm). Do not edit: run `cargo run -p futamura-regenerate`.

(define (compile inputs limits)
  (supervise limits
             (lambda ()
               (let ((program (list-ref inputs 0)) (args (fresh-variable! 'args)))
                 (emit-lambda! (list args) #f (lambda () (lift (run program args))))))))

(define-record-type code
  (make-code atom name)
  code?
  (atom code-atom)
  (name code-name))

(define-record-type object
  (make-object tag slots depth birth visit link)
  object?
  (tag object-tag)
  (slots object-slots)
  (depth object-depth)
  (birth object-birth)
  (visit object-visit set-object-visit!)
  (link object-link set-object-link!))

(define-record-type change
  (make-change slots position old-value earlier)
  change?
  (slots change-slots)
  (position change-position)
  (old-value change-old-value)
  (earlier change-earlier))

(define-record-type point
  (make-point number title names count samples)
  point?
  (number point-number)
  (title point-title)
  (names point-names)
  (count point-count set-point-count!)
  (samples point-samples set-point-samples!))

(define-record-type entry
  (make-entry hash key value)
  entry?
  (hash entry-hash)
  (key entry-key)
  (value entry-value set-entry-value!))

(define (run program args)
  (let ((variables (cdadr program)))
    (emit! 'make-store! (list (lift (length variables))))
    (store-inputs! variables 0 args)
    (execute-block (caddr program) (declare variables))
    (final-values variables 0)))

(define (store-inputs! names location inputs)
  (when (low-on-fuel?)
    (watch-call! 2 'store-inputs! '(names location inputs) (list names location inputs)))
  (unless (null? names)
    (emit! 'store! (list (lift location) (emit! 'car (list inputs))))
    (unless (null? (cdr names))
      (store-inputs! (cdr names) (+ location 1) (name-code! 'inputs (emit! 'cdr (list inputs)))))))

(define (declare variables) (construct 0 (list variables)))

(define (execute-block commands environment)
  (when (low-on-fuel?)
    (watch-call! 3 'execute-block '(commands environment) (list commands environment)))
  (cond ((null? commands) (lift 'done))
        ((null? (cdr commands)) (execute (car commands) environment))
        (else (execute (car commands) environment) (execute-block (cdr commands) environment))))

(define (execute command environment)
  (let ((key (car command)))
    (case key
      ((:=)
       (let ((value (cadr command)))
         (emit! 'store!
                (list (lift (declare-1 (field-of environment 0) value))
                      (evaluate (caddr command) environment)))))
      ((if) (execute-if (cadr command) (caddr command) (cadddr command) environment))
      ((while) (execute-while (cadr command) (caddr command) environment))
      ((print) (emit! 'print! (list (evaluate (cadr command) environment))))
      (else
       (lift (if (eq? key 'skip) 'done (emit-abort! 'error (list "unknown command:" command))))))))

(define (declare-1 variables name) (bounded (locate name variables)))

(define (evaluate expression environment)
  (when (low-on-fuel?)
    (watch-call! 7 'evaluate '(expression environment) (list expression environment)))
  (cond ((symbol? expression)
         (emit! 'fetch (list (lift (declare-1 (field-of environment 0) expression)))))
        ((integer? expression) (lift expression))
        ((eq? (car expression) 'at) (operate (caddr expression) (cadr expression) environment))
        (else (operate expression #f environment))))

(define (operate operation position environment)
  (case (car operation)
    ((+) (emit! '+ (list (left operation environment) (right operation environment))))
    ((-) (emit! '- (list (left operation environment) (right operation environment))))
    ((*) (emit! '* (list (left operation environment) (right operation environment))))
    ((/)
     (emit! 'divide
            (list (left operation environment) (right operation environment) (lift position))))
    ((%)
     (emit! 'leftover
            (list (left operation environment) (right operation environment) (lift position))))
    ((negate) (emit! '- (list (left operation environment))))
    ((= != < <= > >= not and or) (emit! 'truth-value (list (holds? operation environment))))
    (else (emit-abort! 'error (list "unknown operator:" (car operation))))))

(define (left operation environment) (evaluate (cadr operation) environment))

(define (right operation environment) (evaluate (caddr operation) environment))

(define (holds? expression environment)
  (when (low-on-fuel?)
    (watch-call! 11 'holds? '(expression environment) (list expression environment)))
  (case (and (pair? expression) (car expression))
    ((=) (emit! '= (list (left expression environment) (right expression environment))))
    ((!=)
     (emit! 'not
            (list (emit! '= (list (left expression environment) (right expression environment))))))
    ((<) (emit! '< (list (left expression environment) (right expression environment))))
    ((<=) (emit! '<= (list (left expression environment) (right expression environment))))
    ((>) (emit! '> (list (left expression environment) (right expression environment))))
    ((>=) (emit! '>= (list (left expression environment) (right expression environment))))
    ((not) (emit! 'not (list (holds? (cadr expression) environment))))
    ((and)
     (call-variant! 12
                    'holds?
                    '(expression environment)
                    (list expression environment)
                    (lambda (copies)
                      (let ((expression-1 (list-ref copies 0)) (environment-1 (list-ref copies 1)))
                        (emit-if! (holds? (cadr expression-1) environment-1)
                                  (lambda () (holds? (caddr expression-1) environment-1))
                                  (lambda () (lift #f)))))))
    ((or)
     (call-variant! 13
                    'holds?
                    '(expression environment)
                    (list expression environment)
                    (lambda (copies)
                      (let ((expression-1 (list-ref copies 0)) (environment-1 (list-ref copies 1)))
                        (emit-if! (holds? (cadr expression-1) environment-1)
                                  (lambda () (lift #t))
                                  (lambda () (holds? (caddr expression-1) environment-1)))))))
    (else (emit! 'true? (list (evaluate expression environment))))))

(define (execute-if test consequent alternative environment)
  (call-variant! 15
                 'execute-if
                 '(test consequent alternative environment)
                 (list test consequent alternative environment)
                 (lambda (copies)
                   (let ((test-1 (list-ref copies 0))
                         (consequent-1 (list-ref copies 1))
                         (alternative-1 (list-ref copies 2))
                         (environment-1 (list-ref copies 3)))
                     (emit-if! (holds? test-1 environment-1)
                               (lambda () (execute-block consequent-1 environment-1))
                               (lambda () (execute-block alternative-1 environment-1)))))))

(define (execute-while test body environment)
  (call-variant! 17
                 'execute-while
                 '(test body environment)
                 (list test body environment)
                 (lambda (copies)
                   (let ((test-1 (list-ref copies 0))
                         (body-1 (list-ref copies 1))
                         (environment-1 (list-ref copies 2)))
                     (emit-if! (holds? test-1 environment-1)
                               (lambda ()
                                 (execute-block body-1 environment-1)
                                 (execute-while test-1 body-1 environment-1))
                               (lambda () (lift 'done)))))))

(define (final-values names location)
  (when (low-on-fuel?) (watch-call! 18 'final-values '(names location) (list names location)))
  (if (null? names)
      '()
      (construct 'cons
                 (list (emit! 'fetch (list (lift location)))
                       (final-values (cdr names) (+ location 1))))))

(defprim (locate name variables)
  (let search ((names variables) (location 0))
    (count-turn! 'locate)
    (cond ((null? names) (error "undeclared variable:" name))
          ((eq? (car names) name) location)
          (else (search (cdr names) (+ location 1))))))

(define (count-turn! operator)
  (set! turns (+ turns 1))
  (when (> turns (* 8 fuel-limit)) (give-up! (list 'operator operator))))

(define (leave-block) (%fail #f ""))

(define fuel-limit 0)

(define runaway #f)

(define (give-up! reason)
  (set! runaway reason)
  (leave-block))

(define turns 0)

(defprim-opaque (fresh-variable! name)
  (let ((variable (next-variable!)))
    (when name (set! hints (cons (cons variable name) hints)))
    (make-code variable name)))

(define variable-count 0)

(define hints '())

(define (next-variable!)
  (set! variable-count (+ variable-count 1))
  variable-count)

(defprim-opaque (lift value)
  (cond ((code? value) value)
        ((object? value) (make-code (object-atom value) #f))
        (else (make-code (list value) #f))))

(define (object-fields object) (cdr (vector->list (object-slots object))))

(define trail #f)

(define (set-slot! object position value)
  (let ((slots (object-slots object)))
    (unless (= (object-birth object) current-block)
      (set! trail (make-change slots position (vector-ref slots position) trail)))
    (vector-set! slots position value)))

(define steps '())

(define current-block 0)

(define (add-step! action)
  (let ((variable (next-variable!)))
    (set! steps (cons (cons variable action) steps))
    (count-step!)
    (make-code variable #f)))

(defprim-opaque (emit! operator operands) (add-step! (cons operator (atoms-of operands))))

(define (atom-of value) (code-atom (if (code? value) value (lift value))))

(define (atoms-of values)
  (if (null? values) '() (cons (atom-of (car values)) (atoms-of (cdr values)))))

(define (object-atom object)
  (let ((known (vector-ref (object-slots object) 0)))
    (cond ((and known (= (car known) current-variant)) (cdr known))
          ((integer? (object-tag object)) (code-atom (emit! ':procedure '())))
          (else
           (set-slot! object 0 (cons current-variant (list '...)))
           (let ((atom (code-atom (emit! (object-tag object) (object-fields object)))))
             (set-slot! object 0 (cons current-variant atom))
             atom)))))

(define current-variant 0)

(define step-limit 0)

(define fuel 0)

(define stretch-steps 0)

(define watched-fuel 5000)

(define (count-step!)
  (set! stretch-steps (+ stretch-steps 1))
  (when (= stretch-steps step-limit) (set! fuel (min fuel watched-fuel))))

(defprim-opaque (emit-lambda! parameters rest? body)
  (add-step! (list ':lambda (atoms-of parameters) rest? (residual-block body))))

(define (undo-changes! mark)
  (unless (eq? trail mark)
    (vector-set! (change-slots trail) (change-position trail) (change-old-value trail))
    (set! trail (change-earlier trail))
    (undo-changes! mark)))

(define block-count 0)

(define aborting? #f)

(define (residual-block compute)
  (let ((outer-steps steps) (outer-block current-block) (mark trail))
    (set! steps '())
    (set! block-count (+ block-count 1))
    (set! current-block block-count)
    (let* ((result (%catch (lambda () (atom-of (compute))) recover)) (block (cons result steps)))
      (undo-changes! mark)
      (set! steps outer-steps)
      (set! current-block outer-block)
      block)))

(define (recover message)
  (cond (runaway (leave-block))
        (aborting? (set! aborting? #f) (caar steps))
        (else (code-atom (emit! ':fail (list message))))))

(defprim-opaque (supervise limits specialize-goal)
  (set! variant-limit (list-ref limits 0))
  (set! width-limit (list-ref limits 1))
  (set! work-limit (list-ref limits 2))
  (set! fuel-limit (list-ref limits 3))
  (set! step-limit (list-ref limits 4))
  (set! size-limit (list-ref limits 5))
  (set! fuel fuel-limit)
  (set! size-bar size-limit)
  (%catch (lambda ()
            (let ((goal (residual-block specialize-goal)))
              (list 'residual goal procedures hints (map variants-of points))))
          (lambda (message)
            (undo-changes! #f)
            (if (point? runaway) (describe-growth runaway) runaway))))

(define (plain? value) (not (or (code? value) (object? value))))

(define (object-closed? object) (object-depth object))

(define (tag-of value)
  (cond ((pair? value) 'cons)
        ((object? value) (object-tag value))
        (else #f)))

(defprim-opaque (field-of value position)
  (cond ((not (pair? value)) (vector-ref (object-slots value) (+ position 1)))
        ((= position 0) (car value))
        (else (cdr value))))

(define points '())

(define procedures '())

(define visit 0)

(define visited-count 0)

(define found-atoms '())

(define (start-walk!)
  (set! visit (+ visit 1))
  (set! visited-count 0)
  (set! found-atoms '()))

(define (visited? object) (= (object-visit object) visit))

(define (visit! object link)
  (set-object-visit! object visit)
  (set-object-link! object link)
  (set! visited-count (+ visited-count 1)))

(define (skeleton-of values)
  (start-walk!)
  (fold-left add-tokens '() values))

(define (add-tokens tokens value)
  (cond ((code? value)
         (set! found-atoms (cons (code-atom value) found-atoms))
         (cons code-marker tokens))
        ((or (pair? value) (vector? value) (string? value)) (add-structure tokens value))
        ((not (object? value)) (cons value tokens))
        ((object-closed? value)
         (set! visited-count (+ visited-count (object-depth value)))
         (cons (canonical value) tokens))
        ((visited? value) (cons (object-link value) (cons again-marker tokens)))
        (else
         (visit! value visited-count)
         (let ((slots (object-slots value)))
           (let loop ((position 1) (tokens-1 (cons (object-tag value) (cons object-marker tokens))))
             (if (= position (vector-length slots))
                 tokens-1
                 (loop (+ position 1) (add-tokens tokens-1 (vector-ref slots position)))))))))

(define (add-structure tokens value)
  (let look ((earlier tokens) (distance 0))
    (cond ((or (null? earlier) (= distance 24)) (cons value tokens))
          ((eq? (car earlier) value) (cons value (cons distance (cons again-marker tokens))))
          (else (look (cdr earlier) (+ distance 1))))))

(define code-marker (make-code 1 #f))

(define object-marker (make-code 2 #f))

(define again-marker (make-code 3 #f))

(define buckets (make-vector 64 '()))

(define entry-count 0)

(define (intern key)
  (let search ((reach 6))
    (let ((hash (hash-key key reach)))
      (let scan ((entries (vector-ref buckets (remainder hash (vector-length buckets)))) (alike 0))
        (cond ((null? entries)
               (if (and cut-short? (>= alike 2)) (search (* reach 8)) (add-entry! hash key)))
              ((not (= (entry-hash (car entries)) hash)) (scan (cdr entries) alike))
              ((same? key (entry-key (car entries))) (car entries))
              (else (scan (cdr entries) (+ alike 1))))))))

(define (add-entry! hash key)
  (let ((entry (make-entry hash key #f)))
    (set! entry-count (+ entry-count 1))
    (when (> entry-count (vector-length buckets))
      (let ((old buckets))
        (set! buckets (make-vector (* 4 (vector-length old)) '()))
        (vector-for-each (lambda (entries) (for-each file-entry! entries)) old)))
    (file-entry! entry)
    entry))

(define (file-entry! entry)
  (let ((position (remainder (entry-hash entry) (vector-length buckets))))
    (vector-set! buckets position (cons entry (vector-ref buckets position)))))

(define (same? left right)
  (or (eq? left right)
      (cond ((pair? left)
             (and (pair? right) (same? (car left) (car right)) (same? (cdr left) (cdr right))))
            ((not (symbol? left)) (and (plain? left) (equal? left right)))
            (else #f))))

(define (canonical object)
  (unless (object-link object)
    (let ((entry (intern (cons object-marker
                               (cons (object-tag object)
                                     (map (lambda (field)
                                            (if (object? field) (canonical field) field))
                                          (object-fields object)))))))
      (unless (entry-value entry)
        (set-entry-value! entry object)
        (set-object-visit! object entry-count))
      (set-object-link! object (entry-value entry))))
  (object-link object))

(define reach-left 0)

(define cut-short? #f)

(define (hash-key key reach)
  (set! cut-short? #f)
  (let next ((tokens key) (hash reach) (looked-at 0))
    (cond ((null? tokens) (count-work! looked-at) (remainder hash 1073741789))
          (else
           (set! reach-left reach)
           (let ((hash-1 (hash-token (car tokens) hash)))
             (next (cdr tokens) hash-1 (+ looked-at 2 (- reach reach-left))))))))

(define (hash-token token hash)
  (cond ((= reach-left 0) (set! cut-short? #t) hash)
        (else
         (set! reach-left (- reach-left 1))
         (cond ((pair? token) (hash-token (cdr token) (hash-token (car token) (stir hash 7))))
               ((code? token) (stir hash (code-atom token)))
               ((object? token) (stir hash (object-visit token)))
               ((vector? token) (hash-items token 0 (stir hash (vector-length token))))
               ((boolean? token) (stir hash (if token 5 6)))
               (else (stir hash (%hash token)))))))

(define (hash-items items position hash)
  (cond ((= position (vector-length items)) hash)
        ((= reach-left 0) (set! cut-short? #t) hash)
        (else (hash-items items (+ position 1) (hash-token (vector-ref items position) hash)))))

(define (stir hash number) (remainder (+ (* hash 1000003) number) 4294967296))

(define variant-limit 0)

(define width-limit 0)

(define work-limit 0)

(define size-limit 0)

(define work 0)

(define (variants-of point) (cons (point-number point) (point-count point)))

(define fewest-samples 8)

(define latest-point #f)

(define (count-work! amount)
  (set! work (+ work amount))
  (when (and (> work work-limit) (not runaway) latest-point)
    (let ((busiest (fold-left (lambda (best point)
                                (if (> (point-count point) (point-count best)) point best))
                              latest-point
                              points)))
      (when (>= (point-count busiest) fewest-samples) (give-up! busiest)))))

(define size-bar 0)

(define (size-of value)
  (cond ((integer? value) (%bit-length value))
        ((string? value) (string-length value))
        ((vector? value) (vector-length value))
        (else (spine-length value))))

(define (describe-growth point)
  (let* ((samples (reverse (point-samples point)))
         (position (most-novel (length (point-names point))
                               (lambda (position)
                                 (map (lambda (arguments) (list-ref arguments position)) samples))))
         (column (map (lambda (arguments) (list-ref arguments position)) samples)))
    (let descend ((column-1 column) (path '()) (depth 0))
      (let ((latest (car (last-pair column-1))))
        (if (and (< depth 8) (keeps-its-shape? (later-half column-1)))
            (let* ((alike (filter (lambda (value) (eq? (tag-of value) (tag-of latest))) column-1))
                   (fields (lambda (field) (map (lambda (value) (field-of value field)) alike)))
                   (field (most-novel (field-count latest) fields))
                   (along-list? (and (= field 1)
                                     (< (spine-length (field-of latest 1)) (spine-length latest)))))
              (descend (fields field) (cons field path) (if along-list? depth (+ depth 1))))
            (list 'growth
                  (point-number point)
                  (point-title point)
                  (list-ref (point-names point) position)
                  position
                  (reverse path)
                  (and (plain? latest) (plain? (list-ref (car (point-samples point)) position)))
                  (map sketch (reverse (first-few (reverse column-1) 3)))))))))

(define (field-count value) (if (pair? value) 2 (- (vector-length (object-slots value)) 1)))

(define (later-half column) (list-tail column (quotient (length column) 2)))

(define (keeps-its-shape? values)
  (let ((tag (tag-of (car values))) (size (spine-length (car values))))
    (and tag
         (<= 1 (field-count (car values)) 100)
         (let all ((values-1 values))
           (or (null? values-1)
               (and (eq? (tag-of (car values-1)) tag)
                    (= (spine-length (car values-1)) size)
                    (all (cdr values-1))))))))

(define (spine-length value)
  (let loop ((value-1 value) (count 0))
    (if (not (or (pair? value-1) (and (eq? (tag-of value-1) 'cons) (< count (* 4 width-limit)))))
        count
        (loop (field-of value-1 1) (+ count 1)))))

(define (most-novel count column-at)
  (let next ((position 0) (best 0) (best-score '(-1)))
    (if (= position count)
        best
        (let ((score (score-of (column-at position))))
          (if (outranks? score best-score)
              (next (+ position 1) position score)
              (next (+ position 1) best best-score))))))

(define (outranks? score other)
  (and (pair? score)
       (or (> (car score) (car other))
           (and (= (car score) (car other)) (outranks? (cdr score) (cdr other))))))

(define column-count 0)

(define (score-of column)
  (set! column-count (+ column-count 1))
  (let next ((values column) (early (quotient (length column) 2)) (late-new 0) (all-new 0))
    (if (null? values)
        (list late-new all-new (- (weight-of (car (last-pair column))) (weight-of (car column))))
        (let* ((entry (intern (cons again-marker (skeleton-of (list (car values))))))
               (new (if (eqv? (entry-value entry) column-count) 0 1)))
          (set-entry-value! entry column-count)
          (next (cdr values) (- early 1) (if (> early 0) 0 (+ late-new new)) (+ all-new new))))))

(define (weight-of value)
  (let weigh ((value-1 value) (weight 0))
    (cond ((> weight 10000) weight)
          ((tag-of value-1)
           (let loop ((field 0) (weight-1 (+ weight 1)))
             (if (= field (field-count value-1))
                 weight-1
                 (loop (+ field 1) (weigh (field-of value-1 field) weight-1)))))
          (else (+ weight (size-of value-1))))))

(define (sketch value)
  (let draw ((value-1 value) (depth 0))
    (cond ((code? value-1) '_)
          ((integer? (tag-of value-1)) '<procedure>)
          ((and (> depth 2) (or (tag-of value-1) (vector? value-1))) '...)
          ((eq? (tag-of value-1) 'cons)
           (let items ((value-2 value-1) (count 0))
             (cond ((not (eq? (tag-of value-2) 'cons)) (draw value-2 depth))
                   ((= count 4) (list '...))
                   (else
                    (cons (draw (field-of value-2 0) (+ depth 1))
                          (items (field-of value-2 1) (+ count 1)))))))
          ((object? value-1)
           (cons (object-tag value-1)
                 (map (lambda (field) (draw field (+ depth 1)))
                      (first-few (object-fields value-1) 4))))
          ((and (integer? value-1) (> (size-of value-1) 100)) (measure (size-of value-1) "bits"))
          ((and (string? value-1) (> (size-of value-1) 30))
           (measure (size-of value-1) "characters"))
          ((vector? value-1) (measure (size-of value-1) "elements"))
          (else value-1))))

(define (measure count unit)
  (string->symbol (string-append "<" (number->string count) "-" unit ">")))

(define (first-few items count)
  (if (or (null? items) (= count 0)) '() (cons (car items) (first-few (cdr items) (- count 1)))))

(defprim-opaque (low-on-fuel?)
  (set! fuel (- fuel 1))
  (< fuel watched-fuel))

(defprim-opaque (watch-call! definition title names values)
  (let ((known (assv definition watched)))
    (set! watched
          (cons (append (list definition title names (map sketch values))
                        (if known (first-few (cdddr known) 3) '()))
                (filter (lambda (other) (not (eq? other known))) watched))))
  (when (<= fuel 0) (give-up! (describe-loop))))

(define watched '())

(define (describe-loop)
  (let ((outermost (assv (apply min (map car watched)) watched)))
    (list 'loop
          (> stretch-steps 1000)
          (car outermost)
          (cadr outermost)
          (caddr outermost)
          (reverse (cdddr outermost)))))

(defprim-dynamic (construct tag fields)
  (cond ((null? fields) (canonical (new-object tag '() 1)))
        ((and (eq? tag 'cons) (plain? (car fields)) (plain? (cadr fields)))
         (cons (car fields) (cadr fields)))
        (else (new-object tag fields (depth-around fields 1)))))

(define (new-object tag fields depth)
  (make-object tag (list->vector (cons #f fields)) depth current-block 0 #f))

(define (depth-around fields depth)
  (cond ((null? fields) depth)
        ((plain? (car fields)) (depth-around (cdr fields) depth))
        ((and (object? (car fields)) (object-closed? (car fields)))
         (depth-around (cdr fields) (max depth (+ (object-depth (car fields)) 1))))
        (else #f)))

(defprim-abort (emit-abort! operator operands)
  (emit! operator operands)
  (set! aborting? #t)
  (leave-block))

(defprim-opaque (emit-if! test consequent alternative)
  (add-step! (list ':if (atom-of test) (residual-block consequent) (residual-block alternative))))

(defprim-opaque (call-variant! number title names arguments specialize-body)
  (let ((entry (intern (cons number (skeleton-of arguments)))) (operands (reverse found-atoms)))
    (unless (entry-value entry)
      (set! variant-count (+ variant-count 1))
      (set-entry-value! entry variant-count)
      (add-variant! (find-point number title names) title arguments specialize-body))
    (add-step! (cons ':variant (cons (entry-value entry) operands)))))

(define variant-count 0)

(define (add-variant! point title arguments specialize-body)
  (let ((outer-variant current-variant)
        (number variant-count)
        (width visited-count)
        (copies (copy-arguments (point-names point) arguments))
        (parameters (reverse found-atoms)))
    (set-point-count! point (+ (point-count point) 1))
    (set-point-samples! point (cons copies (point-samples point)))
    (count-variant! point width)
    (set! current-variant number)
    (let ((body (residual-block (lambda () (specialize-body copies)))))
      (set! procedures (cons (list number title parameters body) procedures))
      (set! current-variant outer-variant))))

(define (find-point number title names)
  (let ((entry (intern (list point-marker number))))
    (unless (entry-value entry)
      (set-entry-value! entry (make-point number title names 0 '()))
      (set! points (cons (entry-value entry) points)))
    (entry-value entry)))

(define (copy-arguments names arguments)
  (start-walk!)
  (map (lambda (name value) (if (code? value) (add-parameter! name) (copy-value value)))
       names
       arguments))

(define (copy-value value)
  (cond ((code? value) (add-parameter! (code-name value)))
        ((or (not (object? value)) (object-closed? value)) value)
        ((visited? value) (object-link value))
        (else
         (let* ((slots (object-slots value))
                (copy (make-object (object-tag value)
                                   (make-vector (vector-length slots) #f)
                                   #f
                                   current-block
                                   0
                                   #f)))
           (visit! value copy)
           (let loop ((position 1))
             (cond ((= position (vector-length slots)) copy)
                   (else
                    (vector-set! (object-slots copy)
                                 position
                                 (copy-value (vector-ref slots position)))
                    (loop (+ position 1)))))))))

(define (add-parameter! name)
  (let ((code (fresh-variable! name)))
    (set! found-atoms (cons (code-atom code) found-atoms))
    code))

(define point-marker (make-code 4 #f))

(define (count-variant! point width)
  (count-work! (+ (- fuel-limit fuel) (* 50 stretch-steps)))
  (set! fuel fuel-limit)
  (set! stretch-steps 0)
  (set! turns 0)
  (set! latest-point point)
  (when (and (>= (point-count point) fewest-samples)
             (or (> (point-count point) variant-limit)
                 (and (> width width-limit) (wider-than-before? point))))
    (give-up! point)))

(define (wider-than-before? point)
  (let* ((samples (point-samples point))
         (width (begin
                  (skeleton-of (car samples))
                  visited-count)))
    (skeleton-of (list-ref samples (quotient (point-count point) 2)))
    (> width visited-count)))

(defprim-opaque (bounded value)
  (when (> (size-of value) size-bar)
    (set! size-bar (quotient (* 3 (size-of value)) 2))
    (set! jumps (+ jumps 1))
    (unless (memv variant-count jumping-variants)
      (set! jumping-variants (cons variant-count jumping-variants)))
    (when (> size-bar (* 16 size-limit)) (set! watched-fuel (+ fuel-limit 1)))
    (cond ((and (> (length jumping-variants) 2) (> (point-count latest-point) 2))
           (give-up! latest-point))
          ((and (> size-bar (* 128 size-limit)) (> jumps 2) (pair? watched))
           (give-up! (describe-loop)))))
  value)

(define jumps 0)

(define jumping-variants '())

(defprim-opaque (name-code! name code)
  (when (and (not (code-name code)) (integer? (code-atom code)))
    (set! hints (cons (cons (code-atom code) name) hints)))
  (make-code (code-atom code) name))
