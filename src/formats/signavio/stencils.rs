//! What the stencils of the Signavio, Activiti and Flowable editors stand for.

/// The element of BPMN's XML for a stencil that is a flow node.
pub(in crate::formats) fn element(stencil: &str) -> Option<&'static str> {
    let starts_with = |words: &[&str]| words.iter().any(|word| stencil.starts_with(word));
    Some(match stencil {
        "Task" => "task",
        "UserTask" => "userTask",
        "ManualTask" => "manualTask",
        "ScriptTask" => "scriptTask",
        "SendTask" => "sendTask",
        "ReceiveTask" | "ReceiveEventTask" => "receiveTask",
        "BusinessRule" => "businessRuleTask",
        "CallActivity" => "callActivity",
        "Subprocess" | "CollapsedSubprocess" | "EventSubprocess" | "CollapsedEventSubprocess" => "subProcess",
        "SubProcess" | "CollapsedSubProcess" | "EventSubProcess" => "subProcess",
        "AdhocSubProcess" => "adHocSubProcess",
        "Exclusive_Databased_Gateway" | "ExclusiveGateway" => "exclusiveGateway",
        "EventbasedGateway" | "EventGateway" => "eventBasedGateway",
        "ParallelGateway" => "parallelGateway",
        "InclusiveGateway" => "inclusiveGateway",
        "ComplexGateway" => "complexGateway",
        _ if stencil.starts_with("Choreography") => return None,
        // Flowable has a stencil for each kind of service, such as `MailTask`.
        _ if stencil.ends_with("Task") => "serviceTask",
        _ if !stencil.contains("Event") => return None,
        _ if stencil.starts_with("Start") => "startEvent",
        _ if stencil.starts_with("End") => "endEvent",
        _ if stencil.starts_with("Throw") || stencil.ends_with("Throwing") => "intermediateThrowEvent",
        // An event lies on a boundary only if an activity says so.
        _ if starts_with(&["Intermediate", "Catch", "Boundary"]) => "intermediateCatchEvent",
        _ => return None,
    })
}

/// Whether a stencil is known to have no part in the flow of control.
pub(super) fn is_ignored(stencil: &str) -> bool {
    let others = [
        "Group",
        "TextAnnotation",
        "DataAssociation",
        "DataObject",
        "DataStore",
        "ITSystem",
        "Message",
        "MessageFlow",
        "processparticipant",
    ];
    stencil.ends_with("Pool")
        || stencil.ends_with("Lane")
        || stencil.starts_with("Association")
        || others.contains(&stencil)
}
