;;; ropewalk-connection.el --- Requests to the ropewalk daemon  -*- lexical-binding: t -*-

;;; Commentary:

;; The daemon starts at first use, and again after it dies.  It closes its
;; projects by itself when Emacs exits.

;;; Code:

(require 'cl-lib)
(require 'jsonrpc)
(require 'subr-x)
(require 'ropewalk-options)

(defconst ropewalk--bundled
  (expand-file-name "../../dist/cli.js"
                    (file-name-directory (file-truename (or load-file-name buffer-file-name))))
  "The daemon of the package that this file came in.")

(defconst ropewalk--quiet-seconds 0.3
  "How long a wait lasts before it shows itself.")

(defclass ropewalk--connection (jsonrpc-process-connection)
  ((last-id :initform nil :accessor ropewalk--last-id))
  :documentation "A connection that knows the id of its last request, to cancel it.")

(cl-defmethod jsonrpc-connection-send :before
  ((connection ropewalk--connection) &key id method &allow-other-keys)
  "Note the ID of a request for METHOD on CONNECTION."
  (when (and id method)
    (setf (ropewalk--last-id connection) id)))

(defvar ropewalk--daemon nil "The connection to the daemon.")
(defvar ropewalk--process nil "The daemon's process.")
(defvar ropewalk--roots nil "The open projects, latest first.  A new daemon opens them again.")
(defvar ropewalk--token 0 "The progress token of the latest request.")
(defvar ropewalk--progress nil "The latest request's latest report of progress.")

(defun ropewalk--command ()
  "Return the command that will start the daemon."
  (cond (ropewalk-command)
        ((and (not (executable-find "ropewalk")) (file-exists-p ropewalk--bundled))
         (list "node" ropewalk--bundled "serve"))
        (t '("ropewalk" "serve"))))

(defun ropewalk--running-p ()
  "Return non-nil if the daemon is running."
  (process-live-p ropewalk--process))

(defun ropewalk--start ()
  "Start the daemon, and open the projects that were open."
  (let ((command (ropewalk--command))
        (default-directory (expand-file-name "/")))
    (unless (and (consp command) (cl-every #'stringp command))
      (user-error "The value of `ropewalk-command' must be a list of strings"))
    (unless (executable-find (car command))
      (user-error "%s was not found: install it with `npm install -g', or set `ropewalk-command'"
                  (car command)))
    (setq ropewalk--daemon
          (apply
           #'make-instance 'ropewalk--connection
           :name "ropewalk"
           :notification-dispatcher #'ropewalk--notice
           :process (lambda ()
                      (setq ropewalk--process
                            (make-process :name "ropewalk" :command command
                                          :connection-type 'pipe :coding 'utf-8-emacs-unix :noquery t
                                          :stderr (get-buffer-create "*ropewalk stderr*"))))
           ;; Keep no log of messages.  The jsonrpc.el of Emacs 30 warns of the older way to say so.
           (if (slot-exists-p 'jsonrpc-connection '-events-buffer-config)
               '(:events-buffer-config (:size 0))
             '(:events-buffer-scrollback-size 0)))))
  (setq ropewalk--roots (cl-remove-if-not #'file-directory-p ropewalk--roots))
  (dolist (root (reverse ropewalk--roots))
    (ropewalk--post :project/open (list :root root))))

(defun ropewalk--log ()
  "Return what the daemon has written to its standard error."
  (let ((buffer (and ropewalk--daemon (jsonrpc-stderr-buffer ropewalk--daemon))))
    (if (buffer-live-p buffer) (with-current-buffer buffer (string-trim (buffer-string))) "")))

(defun ropewalk--notice (_connection method params)
  "Take the notification METHOD, with PARAMS."
  (when (and (eq method '$/progress) (eql (plist-get params :token) ropewalk--token))
    (setq ropewalk--progress (plist-get params :value))))

(defun ropewalk--post (method params &optional on-result on-error)
  "Send METHOD with PARAMS if the daemon is running, and do not wait.
ON-RESULT or ON-ERROR is given the reply.  Return the request's id."
  (when (ropewalk--running-p)
    (jsonrpc-async-request ropewalk--daemon method params :timeout nil
                           :success-fn (or on-result #'ignore) :error-fn (or on-error #'ignore))
    (ropewalk--last-id ropewalk--daemon)))

(defun ropewalk--call (method params &optional on-late-result)
  "Send METHOD with PARAMS, and return (:result RESULT) or (:error ERROR).
Quitting cancels the request.  If the daemon had finished by then,
ON-LATE-RESULT is given the result."
  (unless (ropewalk--running-p)
    (ropewalk--start))
  (setq ropewalk--progress nil)
  (let* ((reply nil)
         (is-abandoned nil)
         (id (ropewalk--post method (append params (list :progressToken (cl-incf ropewalk--token)))
                             (lambda (result)
                               (setq reply (list :result result))
                               (when (and is-abandoned on-late-result)
                                 (run-at-time 0 nil on-late-result result)))
                             (lambda (failure) (setq reply (list :error failure))))))
    (unwind-protect
        (ropewalk--wait (lambda () (or reply (not (ropewalk--running-p)))))
      (when (and (not reply) (ropewalk--running-p))
        (setq is-abandoned t)
        (jsonrpc-notify ropewalk--daemon :$/cancelRequest (list :id id))))
    ;; The code -1 is jsonrpc.el's own, for a process that has ended.
    (when (or (not reply) (eql (plist-get (plist-get reply :error) :code) -1))
      (let ((log (ropewalk--log)))
        (user-error "The daemon stopped.  The next command starts it again%s"
                    (if (string-match "^.*Error.*" log) (concat ".  " (match-string 0 log)) ""))))
    reply))

(defun ropewalk--wait (done-p)
  "Show the daemon's progress until it has replied.
The function DONE-P tells that."
  (let ((started (float-time))
        (message-log-max nil)
        (shown nil))
    (while (not (funcall done-p))
      (accept-process-output nil 0.05)
      (when (and (not non-essential) (> (- (float-time) started) ropewalk--quiet-seconds))
        (cl-destructuring-bind (&key (task "Waiting for ropewalk") done (total 0) &allow-other-keys)
            ropewalk--progress
          (let ((line (format "%s...%s (C-g cancels)"
                              task (if (> total 0) (format " %d%%" (/ (* 100 done) total)) ""))))
            (unless (equal line shown)
              (message "%s" (setq shown line)))))))
    (when shown
      (message nil))))

(defun ropewalk--request (method params &optional on-late-result)
  "Return the result of METHOD with PARAMS, or signal its error in one line.
For ON-LATE-RESULT see `ropewalk--call'."
  (let ((reply (ropewalk--call method params on-late-result)))
    (when-let* ((failure (plist-get reply :error)))
      (user-error "%s" (ropewalk--explain failure)))
    (plist-get reply :result)))

(defun ropewalk--request-list (method params key)
  "Return as a list the array under KEY in the result of METHOD with PARAMS."
  (ropewalk--list (ropewalk--request method params) key))

(defun ropewalk--list (object key)
  "Return as a list the array under KEY in OBJECT."
  (append (plist-get object key) nil))

(defun ropewalk--json-boolean (value)
  "Return JSON's true or false for VALUE."
  (if value t :json-false))

(defun ropewalk--explain (problem)
  "Return one line for PROBLEM, an error or a warning, with its place."
  (let ((location (plist-get (or (plist-get problem :data) problem) :location)))
    (concat (when location
              (format "%s:%d:%d: " (ropewalk--shown-path (plist-get location :path))
                      (plist-get location :line) (plist-get location :column)))
            (replace-regexp-in-string " *\n *" " " (plist-get problem :message)))))

(defun ropewalk--shown-path (path)
  "Return PATH as a person would name it: from its project's root."
  (if-let* ((root (cl-find-if (lambda (root) (string-prefix-p (file-name-as-directory root) path))
                              ropewalk--roots)))
      (file-relative-name path root)
    (abbreviate-file-name path)))

(provide 'ropewalk-connection)
;;; ropewalk-connection.el ends here
